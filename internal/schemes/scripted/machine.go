package scripted

import (
	"fmt"
	"sync"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"fairnet/scheme"
	"fairnet/units"
)

// machine is a script whose top level has run under one set of parameters. All halves that have those
// share it. Its globals are frozen, so that halves still learn from packets alone.
type machine struct {
	script *Script
	values scheme.Values
	// declared is the script's own dict of defaults, and parameters what its halves read.
	declared   starlark.Value
	parameters *starlark.Dict
	globals    starlark.StringDict
	hooks      [hookCount]*starlark.Function
	// printed is what the top level has printed. The first half to start passes it on.
	printed []string

	// mutex is held during a call, and guards the rest. Only runs side by side ever wait for it.
	mutex     sync.Mutex
	thread    starlark.Thread
	arguments [2]starlark.Value
	operand   operand
	// log and explain are where the builtins print and explain write. Either may be nil.
	log, explain func(format string, args ...any)
}

func newMachine(s *Script) *machine {
	m := &machine{script: s, parameters: new(starlark.Dict)}
	m.operand.machine = m
	m.thread.SetMaxExecutionSteps(MaxSteps)
	m.thread.OnMaxSteps = func(thread *starlark.Thread) { thread.Cancel(errTooManySteps.Error()) }
	return m
}

// start runs the top level.
func (s *Script) start(values scheme.Values) (*machine, *Error) {
	m := newMachine(s)
	m.values = values
	m.log = func(format string, args ...any) {
		if len(m.printed) < 100 {
			m.printed = append(m.printed, fmt.Sprintf(format, args...))
		}
	}
	var err error
	if m.globals, err = s.program.Init(&m.thread, m.predeclared()); err != nil {
		return nil, runError(err, syntax.MakePosition(&s.path, 1, 1))
	}
	// Freezing goes through a tuple as often as it is held, and so does a scale, but only up to its limit.
	weighed := scale{seen: map[starlark.Value]bool{}, limit: topLevelMemory}
	for _, name := range m.globals.Keys() {
		if weighed.add(m.globals[name]); weighed.bytes > topLevelMemory {
			return nil, s.errorAt(name, "with %s, the top level keeps more than the limit of %v", name, units.Size(topLevelMemory))
		}
	}
	m.globals.Freeze()
	for h, signature := range signatures {
		m.hooks[h], _ = m.globals[signature.name].(*starlark.Function)
	}
	for _, p := range s.parameters {
		if values.Has(p.Name) {
			_ = m.parameters.SetKey(starlark.String(p.Name), p.valueIn(values)) // A string is always a good key.
		}
	}
	m.parameters.Freeze()
	return m, nil
}

func (m *machine) defined() (hooks [hookCount]bool) {
	for h, function := range m.hooks {
		hooks[h] = function != nil
	}
	return hooks
}

// half is what a script's ports and sources have in common.
type half struct {
	*machine
	log   func(format string, args ...any)
	state *starlark.Dict
	// unweighed counts the steps since the half's memory was last weighed, and weight is what that found.
	unweighed, weight int
}

// keeper is a port or a source.
type keeper interface {
	starlark.Value
	// kept is the dicts that outlive a call, by their names, and the most that they may weigh.
	kept() (map[string]*starlark.Dict, int)
}

// passOnPrinted gives the user what the top level printed, unless another half has.
func (h *half) passOnPrinted() {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	if h.log != nil {
		for _, line := range h.printed {
			h.log("%s", line)
		}
		h.printed = nil
	}
}

// visit calls a hook that takes a packet.
func (h *half) visit(which hook, self keeper, lent scheme.Packet, cost float64) {
	p := packetFrom(lent, cost)
	h.call(which, self, p, lent.Explain)
	p.giveBack(lent.Header)
}

// call runs a hook, and panics if the script fails.
func (h *half) call(which hook, self keeper, second starlark.Value, explain func(string, ...any)) {
	m, function := h.machine, h.hooks[which]
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.log, m.explain, m.arguments, m.thread.Steps = h.log, explain, [2]starlark.Value{self, second}, 0
	result, err := starlark.Call(&m.thread, function, m.arguments[:len(signatures[which].arguments)], nil)
	if err == nil && result != starlark.None {
		err = fmt.Errorf("%s returned %s, which nothing reads; a hook works by setting fields", function.Name(), show(result))
	}
	if h.unweighed += int(m.thread.Steps); err == nil && h.unweighed > weighEvery+h.weight {
		err = h.weigh(self)
	}
	if err != nil {
		m.thread.Uncancel()
		panic(runError(err, function.Position()))
	}
}

// stateDict is made when it is first used, since a dict is larger than all the rest of a source.
func (h *half) stateDict() *starlark.Dict {
	if h.state == nil {
		h.state = new(starlark.Dict)
	}
	return h.state
}
