package metrics

import (
	"sync/atomic"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/linefill/linefill/daemon/internal/kpi"
)

// Status is the daemon's condition at one moment.
type Status struct {
	NATSConnected bool
	Networks      []Network
}

// Network is the condition of one network.
type Network struct {
	Name          string
	Ready, Leader bool
	// Backlog is how many events are stored and not yet applied.
	Backlog uint64
}

// Watch has status called at each scrape, from the scrape's goroutine.
func (m *Metrics) Watch(status func() Status) { m.status.source.Store(&status) }

var (
	natsConnected = describe("nats_connected", "1 while connected to NATS.")
	ready         = describe("ready", "1 while the network is connected and holds a schedule.", "network")
	leader        = describe("leader", "1 while this daemon is the network's active one.", "network")
	backlog       = describe("event_backlog", "Events stored and not yet applied.", "network")
	influxUp      = describe("influx_up", "0 while writes to InfluxDB or its spool fail.")
	influxSpool   = describe("influx_spool_bytes", "Size of the points that wait for InfluxDB.")
	influxPoints  = describe("influx_points_total", "KPI points written, refused by the server, or dropped from the spool.", "outcome")
)

func describe(name, help string, labels ...string) *prometheus.Desc {
	return prometheus.NewDesc("linefill_"+name, help, labels, nil)
}

// statusCollector reads what is a condition rather than a count.
type statusCollector struct {
	source atomic.Pointer[func() Status]
	influx *kpi.Writer
}

// Describe implements prometheus.Collector.
func (*statusCollector) Describe(out chan<- *prometheus.Desc) {
	for _, desc := range []*prometheus.Desc{natsConnected, ready, leader, backlog, influxUp, influxSpool, influxPoints} {
		out <- desc
	}
}

// Collect implements prometheus.Collector.
func (c *statusCollector) Collect(out chan<- prometheus.Metric) {
	gauge := func(desc *prometheus.Desc, value float64, labels ...string) {
		out <- prometheus.MustNewConstMetric(desc, prometheus.GaugeValue, value, labels...)
	}
	if source := c.source.Load(); source != nil {
		status := (*source)()
		gauge(natsConnected, oneIf(status.NATSConnected))
		for _, n := range status.Networks {
			gauge(ready, oneIf(n.Ready), n.Name)
			gauge(leader, oneIf(n.Leader), n.Name)
			gauge(backlog, float64(n.Backlog), n.Name)
		}
	}
	if c.influx == nil {
		return
	}
	stats := c.influx.Stats()
	gauge(influxUp, oneIf(c.influx.Health() == nil))
	gauge(influxSpool, float64(stats.SpoolBytes))
	for outcome, count := range map[string]int64{"written": stats.Written, "refused": stats.Refused, "dropped": stats.Dropped} {
		out <- prometheus.MustNewConstMetric(influxPoints, prometheus.CounterValue, float64(count), outcome)
	}
}

func oneIf(condition bool) float64 {
	if condition {
		return 1
	}
	return 0
}
