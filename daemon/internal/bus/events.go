package bus

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/linefill/linefill/daemon/internal/ledger"
)

var plainType = regexp.MustCompile(`^[a-z_]{1,30}(\.[a-z_]{1,30}){0,3}$`)

// Send stores an event and returns its sequence number once it is on disk.
// One whose type cannot be part of a subject is stored all the same, to be rejected.
func (c *Conn) Send(ctx context.Context, network, eventType string, event []byte) (uint64, error) {
	if err := CheckName(network); err != nil {
		return 0, err
	}
	if !plainType.MatchString(eventType) {
		eventType = "unknown"
	}
	ack, err := c.js.Publish(ctx, Subject(network, "events."+eventType), event)
	if errors.Is(err, jetstream.ErrNoStreamResponse) {
		return 0, fmt.Errorf("no stream takes the events of %s: is a daemon serving it?", network)
	}
	if err != nil {
		return 0, fmt.Errorf("storing the event: %w", err)
	}
	return ack.Sequence, nil
}

// Feed delivers a record's events in order, each once.
type Feed struct {
	// C is closed when the feed fails or its context ends.
	C   <-chan ledger.Arrival
	err error
}

// Err says why C was closed.
func (f *Feed) Err() error { return fmt.Errorf("reading events: %w", f.err) }

// Follow feeds the events after a sequence number until ctx ends. It needs no
// acknowledgements, because the journal says how far the events were read.
func (r *Record) Follow(ctx context.Context, after uint64) (*Feed, error) {
	consumer, err := r.consumerAfter(ctx, after)
	if err != nil {
		return nil, fmt.Errorf("following events: %w", err)
	}
	messages, err := consumer.Messages(jetstream.PullHeartbeat(time.Second), jetstream.PullMaxBytes(8<<20))
	if err != nil {
		return nil, fmt.Errorf("following events: %w", err)
	}
	context.AfterFunc(ctx, messages.Stop)
	out := make(chan ledger.Arrival, 64)
	feed := &Feed{C: out}
	go func() {
		defer close(out)
		feed.err = r.pump(ctx, messages, out)
	}()
	return feed, nil
}

// consumerAfter tries more than once, and briefly at first: the server picks a
// node for the consumer at random, and one that is away never answers.
func (r *Record) consumerAfter(ctx context.Context, after uint64) (consumer jetstream.Consumer, err error) {
	for _, wait := range []time.Duration{patience / 10, patience / 5, patience / 5, patience} {
		opening, cancel := context.WithTimeout(ctx, wait)
		consumer, err = r.events.OrderedConsumer(opening, jetstream.OrderedConsumerConfig{
			DeliverPolicy: jetstream.DeliverByStartSequencePolicy, OptStartSeq: after + 1,
			InactiveThreshold: 30 * time.Second, MaxResetAttempts: 1,
		})
		if cancel(); !errors.Is(err, context.DeadlineExceeded) {
			break
		}
	}
	return consumer, err
}

func (r *Record) pump(ctx context.Context, messages jetstream.MessagesContext, out chan<- ledger.Arrival) error {
	prefix := Subject(r.network, "events.")
	for {
		m, err := messages.Next()
		if err != nil {
			return err
		}
		meta, err := m.Metadata()
		if err != nil {
			return err
		}
		select {
		case out <- ledger.Arrival{Sequence: meta.Sequence.Stream, Type: strings.TrimPrefix(m.Subject(), prefix), Stored: meta.Timestamp.UTC(), Data: m.Data()}:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}
