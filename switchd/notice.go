package switchd

import (
	"fairnet/internal/core/node"
	"fairnet/wire"
)

// notify sends a copy of a forward packet's header back towards its source.
func (p *port) notify(cause *node.Packet) {
	back := towardsSource(&p.here, &cause.Header)
	if back == nil {
		return
	}
	notice := p.Pool.Get()
	notice.Header, notice.At, notice.Next, notice.Body = cause.Header, p.clock, back, nil
	notice.Type, notice.Ask, notice.Payload = wire.Notice, false, false
	notice.Size = notice.Header.Size()
	notice.Own()
	p.meter.Notices++
	p.meter.NoticeBytes += notice.Size
	if p.Follows(notice) {
		p.noticeStep(notice)
	}
	p.passOn(notice)
}
