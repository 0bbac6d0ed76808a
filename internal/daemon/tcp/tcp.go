// Package tcp owns the TCP sockets of the flows that run the kernel's own TCP: senders that always
// have more to send, and receivers that throw it away.
package tcp
