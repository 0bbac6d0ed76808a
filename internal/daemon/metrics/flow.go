package metrics

import (
	"github.com/prometheus/client_golang/prometheus"

	"fairnet/result"
)

var (
	flowActive    = gauge("flow_active", "1 while the flow is sending.", "flow")
	flowAllowed   = gauge("flow_allowed_bytes_per_second", "The rate at which the source may send.", "flow")
	flowOptimal   = gauge("flow_optimal_bytes_per_second", "The flow's fair rate, from the solver.", "flow")
	flowExpected  = gauge("flow_expected_bytes_per_second", "What the sink should count: the fair rate, less the loss that the scenario asks for. Absent for a tunnel.", "flow")
	flowFair      = gauge("flow_fair", "1 if the flow receives its share, and 0 if not. Absent without a verdict.", "flow")
	flowDelivered = counter("flow_delivered_bytes_total", "UDP payload that the sink has counted. For a tree, the least count among its sinks.", "flow")
	flowRoundTrip = gauge("flow_round_trip_seconds", "The round trip that the source measures.", "flow")
	flowQueue     = gauge("flow_queue_bytes", "The IP packets that wait at a tunnel's source.", "flow")
	flowQueueWait = gauge("flow_queue_wait_seconds", "The mean wait at a tunnel's source, in about the last second.", "flow")
	flowDropped   = counter("flow_dropped_packets_total", "IP packets dropped at a tunnel's source.", "flow")

	sinkDelivered = counter("flow_sink_delivered_bytes_total", "UDP payload that one sink of a tree has counted.", "flow", "sink")
	sinkCutOff    = gauge("flow_sink_cut_off", "1 while the path of a tree to this sink is missing or broken.", "flow", "sink")

	tcpWindow        = gauge("flow_tcp_window_bytes", "A TCP sender's congestion window.", "flow")
	tcpRoundTrip     = gauge("flow_tcp_round_trip_seconds", "A TCP sender's smoothed round trip.", "flow")
	tcpRetransmitted = counter("flow_tcp_retransmitted_packets_total", "Packets that a TCP sender has sent again.", "flow")
)

func collectFlow(out chan<- prometheus.Metric, f *result.LiveFlow, solved bool) {
	if !f.NoSource {
		flowActive.send(out, truth(f.Active), f.Name)
		flowAllowed.send(out, bytesPerSecond(f.Allowed), f.Name)
		flowRoundTrip.send(out, float64(f.RoundTrip), f.Name)
	}
	if !f.NoSink {
		flowDelivered.send(out, float64(f.DeliveredBytes), f.Name)
	}
	for name, sink := range f.Sinks {
		if sinkDelivered.send(out, float64(sink.DeliveredBytes), f.Name, name); solved {
			sinkCutOff.send(out, truth(sink.CutOff), f.Name, name)
		}
	}
	if f.Expected != nil {
		flowExpected.send(out, bytesPerSecond(*f.Expected), f.Name)
	}
	if f.Fair != nil {
		flowFair.send(out, truth(*f.Fair), f.Name)
	}
	if queue := f.TunnelQueue; queue != nil {
		flowQueue.send(out, float64(queue.Bytes), f.Name)
		flowQueueWait.send(out, float64(queue.Wait), f.Name)
		flowDropped.send(out, float64(queue.Dropped), f.Name)
	}
	if f.TCP != nil {
		tcpWindow.send(out, float64(f.TCP.Window), f.Name)
		tcpRoundTrip.send(out, float64(f.TCP.RoundTrip), f.Name)
		tcpRetransmitted.send(out, float64(f.TCP.Retransmitted), f.Name)
	}
	if solved {
		flowOptimal.send(out, bytesPerSecond(f.Optimal), f.Name)
	}
}
