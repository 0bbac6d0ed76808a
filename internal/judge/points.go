package judge

// step says that the allowed rate had been from low to high, and became rate.
type step struct{ rate, low, high float64 }

func (p step) with(o step, level, peak combiner) step {
	return step{rate: level(p.rate, o.rate), low: -peak(-p.low, -o.low), high: peak(p.high, o.high)}
}

// sourcePoint and the points below hold the fields of package sample, in its units.
type sourcePoint struct{ sent, skipped, asks, answers, roundTrips, unforgiven float64 }

func (p sourcePoint) with(o sourcePoint, level, _ combiner) sourcePoint {
	return sourcePoint{
		sent: level(p.sent, o.sent), skipped: level(p.skipped, o.skipped), asks: level(p.asks, o.asks), answers: level(p.answers, o.answers),
		roundTrips: level(p.roundTrips, o.roundTrips), unforgiven: level(p.unforgiven, o.unforgiven),
	}
}

type sinkPoint struct{ delivered, lag float64 }

func (p sinkPoint) with(o sinkPoint, level, peak combiner) sinkPoint {
	return sinkPoint{delivered: level(p.delivered, o.delivered), lag: peak(p.lag, o.lag)}
}

type portPoint struct{ sent, outside, undeclared, queueArea, dropped, ecnMarks, advertised, queueMax float64 }

func (p portPoint) with(o portPoint, level, peak combiner) portPoint {
	return portPoint{
		sent: level(p.sent, o.sent), queueArea: level(p.queueArea, o.queueArea), dropped: level(p.dropped, o.dropped),
		advertised: level(p.advertised, o.advertised), queueMax: peak(p.queueMax, o.queueMax),
		undeclared: level(p.undeclared, o.undeclared), outside: level(p.outside, o.outside), ecnMarks: level(p.ecnMarks, o.ecnMarks),
	}
}

type socketPoint struct{ received, lost, late, ip, missed, unread float64 }

func (p socketPoint) with(o socketPoint, level, peak combiner) socketPoint {
	return socketPoint{
		received: level(p.received, o.received), lost: level(p.lost, o.lost), late: peak(p.late, o.late),
		ip: level(p.ip, o.ip), missed: level(p.missed, o.missed), unread: level(p.unread, o.unread),
	}
}
