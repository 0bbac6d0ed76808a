// Package scheme is the seam between the emulator and a rate-allocation algorithm.
//
// A scheme is a [Descriptor] and two halves. A [Port] half runs at each port, and may change the
// headers that pass. A [Source] half runs at each flow's source, and says how fast to send. Sinks
// echo the headers that ask for an answer. Give the descriptor to fairnet.Main or fairnet.Run.
//
// # Rules for halves
//
// Halves learn from packets alone. On real sockets they live in different processes, so they must
// share no variables. They do no I/O, read no clock and start no goroutines, and one half's methods
// are never called at the same time. So that a seed always gives the same run, they draw random
// numbers from what their config gives them, and sum over a [Table] rather than a map.
//
// # Optional methods
//
// A half does more by having more methods. A port half may also be:
//
//   - a [Reporter], to show its state, or a [Scrambler], to have it spoilt;
//   - a [BackwardPort], to see the answers to its own flows, or a [FeedbackWatcher], to see those that it carries;
//   - a [QueueWatcher], or [Timed], to act on its queue or on a timer;
//   - a [Leaver], to see a flow's last packet, or a [Notifier], to reach a source directly;
//   - [Tunable], so that links may have their own parameters.
//
// A source half may also be [Timed], an [IntervalWatcher] or a [TCPSource]. Under two of the signals it
// must be a [Circulator] or a [Window].
package scheme
