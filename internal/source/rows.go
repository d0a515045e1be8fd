package source

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"strconv"

	"golang.org/x/sync/errgroup"

	"github.com/aqtui/aqtui/internal/station"
	"github.com/aqtui/aqtui/internal/work"
)

// A group is the records that rows with the same key add to: one for each column of values.
type group struct {
	key     string
	records []*station.Record
	// columns holds the column that each record reads, or -1 if its rows are only counted.
	columns []int
	zones   zoneRange
}

// A tableResult is what a table held.
type tableResult struct {
	table  *table
	layout *layout
	yield
}

// A yield is what some rows held.
type yield struct {
	// records lists all; groups has those of dated rows, which later rows may add to.
	records []*station.Record
	groups  []*group
	byKey   map[string]*group

	dates            dateEvidence
	unread, censored int
	guessedText      bool
}

// readRows parses the table's blocks on all cores, and joins them in order, so that neither the result nor the
// first error depends on the number of cores.
func (l *load) readRows(ctx context.Context, t *table, f *layout) (*tableResult, error) {
	if f.shape != station.Dated && len(t.sample) > sampleRows/2 { // each row becomes a record
		work.PrepareHeap()
	}
	type parsed struct {
		batch *batch
		err   error
	}
	queue := make(chan chan parsed, runtime.GOMAXPROCS(0))
	workers, ctx := errgroup.WithContext(ctx)
	workers.Go(func() (err error) {
		defer close(queue)
		defer work.Recover(&err)
		for ctx.Err() == nil {
			rows, err := t.next()
			if errors.Is(err, io.EOF) {
				break
			}
			done := make(chan parsed, 1)
			select {
			case queue <- done:
			case <-ctx.Done():
				return ctx.Err()
			}
			if err != nil {
				done <- parsed{err: err}
				return nil
			}
			workers.Go(func() error {
				b := newBatch(f, len(l.files), l.Keep)
				done <- parsed{b, b.read(rows)}
				return nil
			})
		}
		return ctx.Err()
	})
	all := &tableResult{table: t, layout: f, yield: yield{byKey: map[string]*group{}}}
	workers.Go(func() error {
		for done := range queue {
			p := <-done
			if p.err != nil {
				return p.err
			}
			if all.join(&p.batch.yield); len(all.records) > MaxRecords {
				return fmt.Errorf("%s has more than the limit of %d monitors or undated rows; split it, or give its rows a date", t.name, MaxRecords)
			}
		}
		return nil
	})
	if err := workers.Wait(); err != nil {
		return nil, err
	}
	if f.shape == station.Undated && !f.has(idRole) && !f.aqsIDs && f.values[0].site == "" {
		for i, r := range all.records { // with no ids, the rows are numbered
			r.ID = strconv.Itoa(i/len(f.values) + 1)
		}
	}
	return all, nil
}

func (all *yield) join(next *yield) {
	all.dates.add(next.dates)
	all.unread, all.censored = all.unread+next.unread, all.censored+next.censored
	all.guessedText = all.guessedText || next.guessedText
	all.records = append(all.records, next.records...)
	for _, g := range next.groups {
		known := all.byKey[g.key]
		if known == nil {
			all.byKey[g.key], all.groups, all.records = g, append(all.groups, g), append(all.records, g.records...)
			continue
		}
		known.zones.add(g.zones)
		for i, r := range g.records {
			to := known.records[i]
			for t, value := range r.Readings.All() {
				to.Readings.Append(t, value)
			}
			to.Active.Add(r.Active)
			to.Count.Add(r.Count)
			to.Error.Add(r.Error)
			to.Missing, to.Skipped = to.Missing+r.Missing, to.Skipped+r.Skipped
		}
	}
}
