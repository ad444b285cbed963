package daemon

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/linefill/linefill/config"
	"github.com/linefill/linefill/daemon/internal/bus"
	"github.com/linefill/linefill/daemon/internal/keeper"
	"github.com/linefill/linefill/daemon/internal/ledger"
	"github.com/linefill/linefill/state/schedule"
)

// whatIfPatience is above the longest search that a what-if can be given.
const whatIfPatience = time.Minute

// Client talks to the daemon of one network over NATS.
type Client struct {
	conn    *bus.Conn
	network string
	log     *slog.Logger
}

// Dial connects. The network's name may be empty if the server holds only one.
func Dial(ctx context.Context, s config.NATS, network string, log *slog.Logger) (*Client, error) {
	conn, err := bus.Dial(s, log)
	if err != nil {
		return nil, err
	}
	if network == "" {
		network, err = onlyNetwork(ctx, conn)
	}
	if err == nil {
		err = bus.CheckName(network)
	}
	if err != nil {
		conn.Close()
		return nil, err
	}
	return &Client{conn: conn, network: network, log: log}, nil
}

func onlyNetwork(ctx context.Context, conn *bus.Conn) (string, error) {
	names, err := conn.Networks(ctx)
	switch {
	case err != nil:
		return "", fmt.Errorf("cannot list the networks, so name one with --network: %w", err)
	case len(names) == 0:
		return "", errors.New("this NATS server holds no network: has a daemon been started on it?")
	case len(names) > 1:
		return "", fmt.Errorf("name one of these with --network: %s", strings.Join(names, ", "))
	}
	return names[0], nil
}

// Close drops the connection.
func (c *Client) Close() { c.conn.Close() }

// Receipt is what is known of an event that is on disk.
type Receipt struct {
	ID       string `json:"id"`
	Sequence uint64 `json:"sequence"`
	// Rejected is the reason, if the daemon was heard to reject the event.
	Rejected string `json:"rejected,omitempty"`
	// Revision is the first that was heard to take the event into account.
	Revision *int `json:"revision,omitempty"`
}

// Send stores events in order, giving each the id and the time that it lacks.
// It then listens for the daemon's answer, for no longer than wait. With an
// error come the receipts of the events that were stored before it.
func (c *Client) Send(ctx context.Context, events []json.RawMessage, wait time.Duration) ([]Receipt, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	answers := &answers{more: make(chan struct{}, 1)}
	if wait > 0 {
		for _, kind := range []string{ledger.KindRejected, ledger.KindSchedule} {
			if err := c.conn.Listen(ctx, bus.Subject(c.network, kind), answers.hear); err != nil {
				return nil, err
			}
		}
	}
	var receipts []Receipt
	for _, event := range events {
		event = keeper.Complete(event, strings.ToLower(rand.Text()[:16]), time.Now().Truncate(time.Second))
		id, eventType := keeper.Identify(event)
		sequence, err := c.conn.Send(ctx, c.network, eventType, event)
		if err != nil {
			return receipts, fmt.Errorf("event %d: %w", len(receipts)+1, err)
		}
		receipts = append(receipts, Receipt{ID: id, Sequence: sequence})
	}
	for timeout := time.After(wait); !answers.fillIn(receipts); {
		select {
		case <-answers.more:
		case <-timeout:
			return receipts, nil
		case <-ctx.Done():
			return receipts, nil
		}
	}
	return receipts, nil
}

// answers are the rejections and revisions heard so far.
type answers struct {
	mu    sync.Mutex
	heard []answer
	more  chan struct{}
}

type answer struct {
	ledger.Head
	Reason   string `json:"reason"`
	Revision *int   `json:"revision"`
}

func (a *answers) hear(data []byte) {
	var heard answer
	if json.Unmarshal(data, &heard) != nil {
		return
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	a.heard = append(a.heard, heard)
	select {
	case a.more <- struct{}{}:
	default:
	}
}

// fillIn reports whether every event has had its answer.
func (a *answers) fillIn(receipts []Receipt) bool {
	a.mu.Lock()
	defer a.mu.Unlock()
	for i := range receipts {
		r := &receipts[i]
		for _, heard := range a.heard {
			if heard.Reason != "" && heard.Through == r.Sequence {
				r.Rejected, r.Revision = heard.Reason, nil
			} else if r.Rejected == "" && r.Revision == nil && heard.Through >= r.Sequence {
				r.Revision = heard.Revision
			}
		}
	}
	return !slices.ContainsFunc(receipts, func(r Receipt) bool { return r.Rejected == "" && r.Revision == nil })
}

// WhatIf is the revision that hypothetical events would bring about, and its KPIs. Nothing is stored.
func (c *Client) WhatIf(ctx context.Context, events []json.RawMessage) (*schedule.Schedule, map[string]float64, error) {
	request, err := json.Marshal(events)
	if err != nil {
		return nil, nil, fmt.Errorf("an event is not JSON: %w", err)
	}
	ctx, cancel := context.WithTimeout(ctx, whatIfPatience)
	defer cancel()
	data, err := c.conn.Ask(ctx, bus.Subject(c.network, "whatif"), request)
	if err != nil {
		return nil, nil, err
	}
	var reply keeper.Reply
	if err := json.Unmarshal(data, &reply); err != nil {
		return nil, nil, fmt.Errorf("reading the reply: %w", err)
	}
	if reply.Schedule == nil {
		return nil, nil, errors.New(reply.Error)
	}
	return reply.Schedule, reply.KPIs, nil
}
