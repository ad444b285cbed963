//go:build linux

package systemtest

import (
	"context"
	"slices"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	dt "github.com/linefill/linefill/daemon/internal/daemontest"
)

// awaitReplicas waits until every copy of a network's record has caught up: a
// read that lands on a node that is still rejoining may time out.
func awaitReplicas(t *testing.T, url, network string) {
	conn := dt.Must(nats.Connect(url))(t)
	defer conn.Close()
	js := dt.Must(jetstream.New(conn))(t)
	for _, prefix := range []string{"LINEFILL_EVENTS_", "LINEFILL_JOURNAL_", "OBJ_LINEFILL_"} {
		dt.Eventually(t, "the replicas of "+prefix+network, func() bool {
			ctx, cancel := context.WithTimeout(t.Context(), time.Second)
			defer cancel()
			stream, err := js.Stream(ctx, prefix+network)
			if err != nil {
				return false
			}
			cluster := stream.CachedInfo().Cluster
			behind := func(peer *jetstream.PeerInfo) bool { return !peer.Current || peer.Offline }
			return cluster != nil && cluster.Leader != "" && !slices.ContainsFunc(cluster.Replicas, behind)
		})
	}
}
