package analysis

import (
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/aqtui/aqtui/internal/source"
	"github.com/aqtui/aqtui/internal/station"
)

// HasInput reports whether the settings name anything to read.
func (s *Settings) HasInput() bool {
	return len(s.Files) > 0 || s.Sample != "" || s.Fetch || s.Simulate > 0
}

// Check refuses settings that contradict each other, or name a file that is not there.
func (s *Settings) Check() error {
	switch {
	case len(s.Files) > 0 && s.Sample != "" || s.Simulate > 0 && (len(s.Files) > 0 || s.Sample != "" || s.Fetch):
		return Usagef("give only one of files, --sample and --simulate")
	case !s.HasInput():
		return Usagef("no input: name a file, - for standard input, or --sample %s", strings.Join(SampleParam.Choices, "|"))
	case !s.From.IsZero() && !s.To.IsZero() && s.From.From >= s.To.To:
		return Usagef("--from %s is after --to %s", s.From, s.To)
	case s.Buffer > 0 && len(s.States) == 0 && s.Box.IsZero():
		return Usagef("--buffer widens --state or --bbox; give one of them")
	}
	for _, name := range s.Files {
		if name != "-" {
			if err := source.Check(name); err != nil {
				return err
			}
		}
	}
	return nil
}

// namedInputs are the sample and the files.
func (s *Settings) namedInputs(stdin io.Reader) (inputs []source.Input) {
	if sample, ok := source.Sample(s.Sample); ok {
		inputs = append(inputs, sample)
	}
	for _, name := range s.Files {
		input := source.Input{Name: name}
		if name == "-" {
			input = source.Input{Name: "standard input", Stream: stdin}
		}
		inputs = append(inputs, input)
	}
	return inputs
}

// Load reads the input. Unless the settings are live, it skips the rows that their selection cannot use.
func Load(ctx context.Context, s Settings, stdin io.Reader) (*station.Dataset, error) {
	if err := s.Check(); err != nil {
		return nil, err
	}
	if s.Simulate > 0 {
		n, region, err := s.simulation(s.Simulate)
		if err != nil {
			return nil, err
		}
		return simulatedDataset(n, region.Space), nil
	}
	inputs := s.namedInputs(stdin)
	var notes []string
	if s.Fetch {
		files, said, err := s.download(ctx)
		if err != nil {
			return nil, err
		}
		for _, f := range files {
			inputs = append(inputs, source.Input{Name: f.Path})
		}
		notes = said
	}
	if s.Source.Pollutant = s.Pollutant; s.Live {
		s.Source.Peaks = true
	} else if s.Tail.With == "" {
		s.Source.Keep = s.Filter()
	}
	dataset, err := source.Load(ctx, inputs, s.Source)
	if err != nil {
		return nil, err
	}
	dataset.Notes = append(notes, dataset.Notes...)
	return dataset, nil
}

// Key is the same for two settings if what a stage makes is the same for both.
func (s *Settings) Key(stage Stage) string {
	key := strings.Join(s.Files, "\x00")
	if s.Fetch {
		key += fmt.Sprint(s.request())
	}
	if s.Simulate > 0 {
		key += fmt.Sprint(s.States, s.Seed)
	}
	for _, p := range DataParams {
		if p.Stage >= stage {
			key += "\x00" + p.Text(s)
		}
	}
	return key
}

// Inputs lists the files that the settings read.
func (s *Settings) Inputs() (names []string) {
	for _, a := range All {
		for _, p := range a.AllParams() {
			if p.File && p.Text(s) != "" {
				names = append(names, p.Field(s).Texts...)
			}
		}
	}
	return append(names, s.Files...)
}
