package bus

import (
	"context"
	"crypto/rand"
	"encoding/base64"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

// An object is not there, or its content is not what was stored.
var (
	ErrNoObject  = jetstream.ErrObjectNotFound
	ErrBadObject = jetstream.ErrDigestMismatch
)

// objectPatience allows for an object of many chunks, each written to disk.
const objectPatience = 3 * patience

// ObjectName makes a name that is never reused. It starts with the sequence
// number of the newest entry that the writer knows, which dates it for Sweep.
func ObjectName(last uint64, label string) string {
	return fmt.Sprintf("%d-%s-%s", last, rand.Text()[:8], label)
}

// Put stores an object.
func (r *Record) Put(ctx context.Context, name string, data []byte) error {
	// Not the whole allowance, since a write to a node that has just died waits it out.
	ctx, cancel := context.WithTimeout(ctx, patience+time.Duration(len(data)>>20)*time.Second)
	defer cancel()
	if _, err := r.objects.PutBytes(ctx, name, data); err != nil {
		return fmt.Errorf("storing %s: %w", name, err)
	}
	return nil
}

// Get reads an object and verifies its digest.
func (r *Record) Get(ctx context.Context, name string) ([]byte, error) {
	ctx, cancel := context.WithTimeout(ctx, objectPatience)
	defer cancel()
	data, err := r.objects.GetBytes(ctx, name)
	if err != nil && !errors.Is(err, ErrNoObject) && r.lacksChunks(context.WithoutCancel(ctx), name) {
		err = ErrBadObject
	}
	if err != nil {
		return nil, fmt.Errorf("reading %s: %w", name, err)
	}
	return data, nil
}

// lacksChunks tells a damaged object from a slow server: reading either one times out.
func (r *Record) lacksChunks(ctx context.Context, name string) bool {
	object, err := r.objects.GetInfo(ctx, name)
	if err != nil {
		return false
	}
	stream, err := r.conn.js.Stream(ctx, "OBJ_"+object.Bucket)
	if err != nil {
		return false
	}
	subject := "$O." + object.Bucket + ".C." + object.NUID
	info, err := stream.Info(ctx, jetstream.WithSubjectFilter(subject))
	return err == nil && info.State.Subjects[subject] < uint64(object.Chunks)
}

// Sweep deletes the objects that are dated before a journal entry and not
// kept. A daemon that has lost its lease thus cannot touch its successor's.
func (r *Record) Sweep(ctx context.Context, before uint64, keep map[string]bool) error {
	listing, cancel := context.WithTimeout(ctx, objectPatience)
	defer cancel()
	objects, err := r.objects.List(listing)
	if err != nil && !errors.Is(err, jetstream.ErrNoObjectsFound) {
		return err
	}
	for _, object := range objects {
		var date uint64
		if _, err := fmt.Sscanf(object.Name, "%d-", &date); err != nil || date >= before || keep[object.Name] {
			continue
		}
		// The store's own Delete would leave a marker for each object, for ever.
		for _, part := range []string{"C." + object.NUID, "M." + base64.URLEncoding.EncodeToString([]byte(object.Name))} {
			if err := r.chunks.Purge(ctx, jetstream.WithPurgeSubject("$O."+object.Bucket+"."+part)); err != nil {
				return err
			}
		}
	}
	return nil
}
