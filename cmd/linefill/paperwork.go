package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/linefill/linefill/state/flow"
	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/paperwork"
	"github.com/linefill/linefill/state/schedule"
)

// paperworkFlags are what sheet and book have in common.
type paperworkFlags struct {
	format, out, events string
}

type drawUp func(*network.Scenario, *schedule.Schedule, *flow.Report) (*paperwork.Document, error)

// withPaperwork makes a command write the document that draw returns.
func withPaperwork(command *cobra.Command, draw drawUp) *cobra.Command {
	var p paperworkFlags
	flags := command.Flags()
	flags.StringVar(&p.format, "format", "", "text, csv or xlsx (default: by the ending of --out, or text)")
	flags.StringVarP(&p.out, "out", "o", "", "write to this `file` instead of standard output")
	flags.StringVar(&p.events, "events", "", eventsUsage)
	command.Args = cobra.ExactArgs(2)
	command.RunE = func(cmd *cobra.Command, args []string) error { return p.run(cmd, args, draw) }
	return command
}

func (p *paperworkFlags) run(cmd *cobra.Command, args []string, draw drawUp) error {
	format, err := paperwork.ParseFormat(cmp.Or(p.format, strings.TrimPrefix(filepath.Ext(p.out), "."), string(paperwork.Text)))
	if err != nil {
		return err
	}
	if format == paperwork.XLSX && p.out == "" && term.IsTerminal(int(os.Stdout.Fd())) {
		return errors.New("a workbook is not for the terminal; name a file with --out")
	}
	sc, s, err := loadRevision(args[0], args[1], p.events, cmd.ErrOrStderr())
	if err != nil {
		return err
	}
	report := flow.SimulateFrom(sc, s, cmp.Or(s.AsOf, sc.Start))
	if len(report.Faults) > 0 {
		printFaults(cmd.ErrOrStderr(), sc, report.Faults)
		fmt.Fprintln(cmd.ErrOrStderr(), "Nothing is written for a schedule that cannot be executed. If it is a revision, pass its --events.")
		return errFault
	}
	document, err := draw(sc, s, report)
	if err != nil {
		return err
	}
	if p.out == "" {
		return document.Write(cmd.OutOrStdout(), format)
	}
	var file bytes.Buffer
	if err := document.Write(&file, format); err != nil {
		return err
	}
	return os.WriteFile(p.out, file.Bytes(), 0o644)
}
