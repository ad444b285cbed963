// Package examples bundles the sample networks, their disruptions and the
// published schedules, for the demo, the tests and the benchmarks.
package examples

import "embed"

// Files holds the folder cases; its README says where each case comes from.
//
//go:embed cases
var Files embed.FS
