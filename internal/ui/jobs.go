package ui

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/aqtui/aqtui/internal/analysis"
	"github.com/aqtui/aqtui/internal/report"
	"github.com/aqtui/aqtui/internal/station"
	"github.com/aqtui/aqtui/internal/work"
)

// patience is how long work may take before it shows progress, and before newer work displaces it.
const patience = 200 * time.Millisecond

// A task runs off the main loop. It returns the change to make to the model.
type task func(ctx context.Context) (apply func(*model), err error)

// A job is a running task.
type job struct {
	id      int
	key     string
	started time.Time
	meter   *work.Meter
	cancel  context.CancelFunc
	// settings are those it was started for; dropped means that its result is not wanted.
	settings analysis.Settings
	dropped  bool
}

func (j *job) long() bool { return time.Since(j.started) >= patience }

func (j *job) drop() {
	j.dropped = true
	j.cancel()
}

type finished struct {
	id    int
	apply func(*model)
	err   error
}

// A tick redraws the progress of long work.
type tick struct{}

func (m *model) start(key string, run task) *job {
	m.jobs++
	ctx, cancel := context.WithCancel(m.ctx)
	ctx, meter := work.Watch(ctx)
	id := m.jobs
	m.commands = append(m.commands, func() tea.Msg {
		done := finished{id: id}
		func() {
			defer work.Recover(&done.err)
			done.apply, done.err = run(ctx)
		}()
		return done
	})
	return &job{id: id, key: key, started: time.Now(), meter: meter, cancel: cancel, settings: m.settings}
}

// send starts an errand, in place of any other.
func (m *model) send(run task) {
	if m.errand != nil {
		m.errand.drop()
	}
	m.errand = m.start("", run)
}

// sync keeps one job going until the screen matches the settings. A held key therefore builds no queue:
// the job in hand finishes, if it is quick, and the next one starts from the newest settings.
func (m *model) sync() {
	switch key, run := m.nextTask(); {
	case m.ctx.Err() != nil:
		return
	case m.job != nil && m.job.key != key && m.job.long():
		m.job.drop()
	case m.job == nil && run != nil && key != m.abandoned:
		m.job, m.abandoned = m.start(key, run), ""
	case m.job == nil && run == nil:
		settled := m.settings
		m.settled = &settled
	}
	if (m.job != nil || m.errand != nil) && !m.ticking {
		m.ticking = true
		m.commands = append(m.commands, tea.Tick(patience/2, func(time.Time) tea.Msg { return tick{} }))
	}
}

func (m *model) finish(done finished) {
	slot := &m.job
	if m.errand != nil && m.errand.id == done.id {
		slot = &m.errand
	}
	j := *slot
	if j == nil || j.id != done.id {
		return
	}
	*slot = nil
	j.cancel()
	switch key, _ := m.nextTask(); {
	case j.dropped:
	case done.err == nil:
		done.apply(m)
	case slot == &m.errand:
		m.complain(done.err)
	case key == j.key:
		m.fail(j, done.err)
	}
}

// fail goes back to the settings that last worked, and asks if the error is a question.
func (m *model) fail(j *job, err error) {
	if mixing(m) { // these screens need no network, and samplesTask takes over
		m.study, m.studyKey, m.failure = nil, "", err
		return
	}
	if m.study != nil && m.settled != nil {
		m.settings = *m.settled
		m.complain(err)
	} else {
		m.failure = err
	}
	m.abandoned = j.key
	var question *station.Question
	if errors.As(err, &question) {
		m.message = message{}
		m.ask(question, j.settings)
	}
}

func (m *model) cancel() {
	m.say("Cancelled.")
	if m.errand != nil {
		m.errand.drop()
		m.errand = nil
		return
	}
	m.job.drop()
	if m.abandoned = m.job.key; m.settled != nil {
		m.settings = *m.settled
	}
	if m.study == nil {
		m.failure = errors.New("the reading was cancelled")
	}
}

// nextTask returns the first stage that is out of date, with a key that says for which settings; or nil.
func (m *model) nextTask() (key string, run task) {
	if key, run, applies := m.samplesTask(); applies {
		return key, run
	}
	s, dataset := m.settings, m.dataset
	if key := s.Key(analysis.Reading); key != m.readKey {
		return "read" + key, func(ctx context.Context) (func(*model), error) {
			err := s.Stdin(func(stdin io.Reader) (err error) { dataset, err = analysis.Load(ctx, s, stdin); return err })
			return func(m *model) { m.dataset, m.readKey = dataset, key }, err
		}
	}
	if key := s.Key(analysis.Selecting); key != m.studyKey {
		return "select" + key, func(ctx context.Context) (func(*model), error) {
			study, err := analysis.NewStudy(ctx, dataset, s.Selection)
			return func(m *model) { m.adopt(study, key) }, err
		}
	}
	return m.analysisTask()
}

// adopt takes up a new study. The panes in view keep their last picture until the next is ready.
func (m *model) adopt(study *analysis.Study, key string) {
	m.study, m.studyKey, m.failure = study, key, nil
	shown := m.requests()
	for a := range m.results {
		if !slices.ContainsFunc(shown, func(r request) bool { return r.analysis == a }) {
			delete(m.results, a)
		}
	}
}

// A request is an analysis that a pane in view needs.
type request struct {
	analysis *analysis.Analysis
	settings analysis.Settings
	key      string
}

type result struct {
	key    string
	report *report.Report
	err    error
}

func (m *model) requests() (requests []request) {
	for _, p := range m.layout() {
		r := request{analysis: p.about().source, settings: m.settings}
		i := slices.IndexFunc(requests, func(other request) bool { return other.analysis == r.analysis })
		if i < 0 {
			i, requests = len(requests), append(requests, r)
		}
		if adjust := p.about().adjust; adjust != nil {
			adjust(m, &requests[i].settings)
		}
		p.prepare(m, &requests[i].settings, p.inside())
	}
	for i := range requests {
		r := &requests[i]
		if !slices.Contains(r.settings.Layers(), r.settings.Layer) { // it was chosen for another method
			r.settings.Layer = ""
		}
		r.key = fmt.Sprintf("%p", m.study) + r.analysis.Key(r.settings)
	}
	return requests
}

// analysisTask runs the analyses that are out of date, and then finds the slider's range. If that is slow, it
// hands over what it has, and the next task goes on.
func (m *model) analysisTask() (key string, run task) {
	stale := slices.DeleteFunc(m.requests(), func(r request) bool { return m.results[r.analysis].key == r.key })
	study, slider := m.study, m.screen.slider
	settings, sliderKey := slider.settings(m), slider.keyFor(m)
	needsKnob := slider.madeFor != sliderKey && slider.active(m)
	if len(stale) == 0 && !needsKnob {
		return "", nil
	}
	key = sliderKey
	for _, r := range stale {
		key += r.key
	}
	return key, func(ctx context.Context) (func(*model), error) {
		started, results := time.Now(), map[*analysis.Analysis]result{}
		hasTime := func() bool { return time.Since(started) < patience/2 }
		for i := 0; i < len(stale) && hasTime(); i++ {
			r, err := stale[i].analysis.Execute(ctx, study, stale[i].settings)
			results[stale[i].analysis] = result{stale[i].key, r, err}
		}
		var knob *analysis.Knob
		if needsKnob = needsKnob && hasTime(); needsKnob {
			knob, _ = slider.source(ctx, study, settings) // the panes show any error
		}
		return func(m *model) {
			maps.Copy(m.results, results)
			if needsKnob {
				slider.adopt(m, knob, sliderKey)
			}
		}, ctx.Err()
	}
}
