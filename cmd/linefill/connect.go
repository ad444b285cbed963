package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/linefill/linefill/config"
	"github.com/linefill/linefill/daemon"
	"github.com/linefill/linefill/events"
	"github.com/linefill/linefill/events/text"
)

// connectionSettings are those with which a command reaches a NATS server.
var connectionSettings = []string{
	"nats.url", "nats.user", "nats.password_file", "nats.token_file", "nats.nkey_file", "nats.creds_file",
	"nats.tls_ca", "nats.tls_cert", "nats.tls_key",
}

func addClientFlags(flags *pflag.FlagSet) {
	flags.String("network", "", "the network's `name`, if the server has several")
	config.AddFlags(flags, connectionSettings...)
}

// withClient connects as the flags of addClientFlags say, for the length of one call.
func withClient(cmd *cobra.Command, use func(*daemon.Client) error) error {
	settings, log, err := loadSettings(cmd)
	if err != nil {
		return err
	}
	client, err := daemon.Dial(cmd.Context(), settings.NATS, cmd.Flag("network").Value.String(), log)
	if err != nil {
		return err
	}
	defer client.Close()
	return use(client)
}

// eventInput is events given as a file, or one given as a type and its keys.
type eventInput struct{ file, id, at string }

func (in *eventInput) addFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVarP(&in.file, "file", "f", "", "`file` of events in JSON, one a line or an array; - for standard input")
	flags.StringVar(&in.id, "id", "", "the event's `id` (default: a new one)")
	flags.StringVar(&in.at, "at", "", "the event's `time` (default: now)")
	cmd.MarkFlagsMutuallyExclusive("file", "id")
	cmd.MarkFlagsMutuallyExclusive("file", "at")
	cmd.ValidArgsFunction = func(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
		if len(args) > 0 {
			return nil, cobra.ShellCompDirectiveNoFileComp
		}
		return events.Types(), cobra.ShellCompDirectiveNoFileComp
	}
}

func (in *eventInput) read(cmd *cobra.Command, args []string) ([]json.RawMessage, error) {
	if (in.file == "") == (len(args) == 0) {
		return nil, errors.New("give an event's type and keys, such as pump.failed pipe=D11, or else --file")
	}
	if in.file == "" {
		event, err := in.fromArguments(args[0], args[1:])
		return []json.RawMessage{event}, err
	}
	entries, err := readEntries(cmd.InOrStdin(), in.file)
	list := make([]json.RawMessage, len(entries))
	for i, entry := range entries {
		list[i] = entry.JSON
	}
	return list, err
}

func (in *eventInput) fromArguments(eventType string, pairs []string) (json.RawMessage, error) {
	if known := events.Types(); !slices.Contains(known, eventType) {
		return nil, fmt.Errorf("%q is no type of event; the types are %s. For a file, use --file", eventType, strings.Join(known, ", "))
	}
	data := map[string]any{}
	for _, pair := range pairs {
		key, value, ok := strings.Cut(pair, "=")
		if !ok {
			return nil, fmt.Errorf("%q is not KEY=VALUE", pair)
		}
		// The rest stays text, so that a pipe may be called 12.
		amount := slices.Contains([]string{"rate", "max_rate", "stock", "volume", "capacity"}, key)
		if data[key] = value; (amount || strings.IndexAny(value, "[{") == 0) && json.Valid([]byte(value)) {
			data[key] = json.RawMessage(value)
		}
	}
	return json.Marshal(struct {
		ID   string         `json:"id,omitempty"`
		Type string         `json:"type"`
		Time string         `json:"time,omitempty"`
		Data map[string]any `json:"data"`
	}{in.id, eventType, in.at, data})
}

// readEntries splits a file of events without judging them; - is standard input.
func readEntries(stdin io.Reader, path string) ([]events.Entry, error) {
	const limit = 32 << 20
	var data []byte
	var err error
	if path != "-" {
		data, err = text.ReadFile(path)
	} else if data, err = io.ReadAll(io.LimitReader(stdin, limit+1)); len(data) > limit {
		err = errors.New("standard input has more than 32 MiB of events; send them in parts")
	}
	if err != nil {
		return nil, err
	}
	return events.Split(path, data)
}
