package work

import (
	"context"
	"sync/atomic"
)

// A Meter holds the progress of the work that runs under its context. Any goroutine may read it.
type Meter struct {
	stage atomic.Pointer[string]
	task  atomic.Pointer[Task]
}

type meterKey struct{}

// Watch returns a context whose work reports to the returned meter.
func Watch(ctx context.Context) (context.Context, *Meter) {
	m := new(Meter)
	return context.WithValue(ctx, meterKey{}, m), m
}

// Read returns the name of the running stage and the share of it that is done, or -1 if that is unknown.
func (m *Meter) Read() (stage string, done float64) {
	stage, done = "working", -1
	if s := m.stage.Load(); s != nil {
		stage = *s
	}
	if t := m.task.Load(); t != nil && t.total > 0 {
		done = min(1, float64(t.done.Load())/float64(t.total))
	}
	return stage, done
}

// Stage names the work that follows, unless it is part of a larger task.
func Stage(ctx context.Context, name string) {
	if m, ok := ctx.Value(meterKey{}).(*Meter); ok && m.task.Load() == nil {
		m.stage.Store(&name)
	}
}

// A Task counts steps towards a total. Only the outermost task shows on the meter.
type Task struct {
	meter *Meter
	total int64
	done  atomic.Int64
}

// Begin starts a task of total steps; zero means that the total is unknown.
func Begin(ctx context.Context, total int64) *Task {
	t := &Task{total: total}
	if m, ok := ctx.Value(meterKey{}).(*Meter); ok && m.task.CompareAndSwap(nil, t) {
		t.meter = m
	}
	return t
}

// Add records n finished steps.
func (t *Task) Add(n int64) {
	if t.meter != nil {
		t.done.Add(n)
	}
}

// End frees the meter for the next task.
func (t *Task) End() {
	if t.meter != nil {
		t.meter.task.Store(nil)
	}
}
