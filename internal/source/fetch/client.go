package fetch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"time"

	"github.com/aqtui/aqtui/internal/source"
)

// DefaultBase is EPA's server.
const DefaultBase = "https://aqs.epa.gov"

// A Client downloads into a cache.
type Client struct {
	Base, Cache string
	// Email and Key, if both are set, choose the API.
	Email, Key string
	// Offline uses only the cache. Refresh downloads again what is in it.
	Offline, Refresh bool
	// Pace is the least time between requests to the API; Backoff is the first wait before another try, and doubles;
	// Stall is how long a silent connection is waited for.
	Pace, Backoff, Stall time.Duration
	HTTP                 *http.Client
}

// NewClient returns a client set up from the environment. It honours HTTPS_PROXY and NO_PROXY.
func NewClient() (*Client, error) {
	cache := os.Getenv("XDG_CACHE_HOME")
	if !filepath.IsAbs(cache) {
		var err error
		if cache, err = os.UserCacheDir(); err != nil {
			return nil, errors.New("there is no folder for downloads; set XDG_CACHE_HOME")
		}
	}
	return &Client{
		Base: cmp.Or(os.Getenv("AQTUI_EPA_URL"), DefaultBase), Cache: filepath.Join(cache, "aqtui"),
		Email: os.Getenv("AQS_EMAIL"), Key: os.Getenv("AQS_KEY"),
		// EPA allows ten requests a minute, and asks for five seconds between them.
		Pace: 6 * time.Second, Backoff: time.Second, Stall: 10 * time.Minute, HTTP: http.DefaultClient,
	}, nil
}

// A File is a download in the cache.
type File struct {
	Path   string
	Year   int
	Bytes  int64
	Saved  time.Time
	Cached bool
}

// errAbsent marks a download that EPA, or offline the cache, does not have.
var errAbsent = errors.New("not to be had")

// Fetch returns the files of a request, downloading those that the cache lacks. What is not to be had is
// noted, and is an error only if nothing else came.
func (c *Client) Fetch(ctx context.Context, request Request) (files []File, notes []string, err error) {
	useAPI := c.Email != "" && c.Key != ""
	if !useAPI && c.Email+c.Key != "" {
		notes = append(notes, "the API needs both AQS_EMAIL and AQS_KEY; with only one set, the pre-generated files are used")
	}
	items, err := request.plan(useAPI)
	if err != nil {
		return nil, nil, err
	}
	if err := os.MkdirAll(c.Cache, 0o755); err != nil {
		return nil, nil, fmt.Errorf("cannot make the cache: %w; set XDG_CACHE_HOME to a folder that you can write to", err)
	}
	var absent error
	for _, it := range items {
		file, note, err := c.obtain(ctx, it)
		switch {
		case errors.Is(err, errAbsent) || errors.Is(err, source.ErrNoData):
			absent, notes = err, append(notes, err.Error())
		case err != nil:
			return nil, nil, err
		case note != "":
			notes = append(notes, note)
			fallthrough
		default:
			files = append(files, file)
		}
	}
	if len(files) == 0 {
		return nil, nil, absent
	}
	return files, notes, nil
}

func (c *Client) obtain(ctx context.Context, it item) (file File, note string, err error) {
	file = File{Path: filepath.Join(c.Cache, it.name), Year: it.year}
	info, missing := os.Stat(file.Path)
	file.Cached = missing == nil
	switch {
	case c.Offline && !file.Cached:
		return file, "", fmt.Errorf("%s is %w: the cache %s lacks it; fetch it once without --offline", it.name, errAbsent, c.Cache)
	case !file.Cached || c.Refresh && !c.Offline:
		if err := c.download(ctx, it, file.Path); err == nil {
			file.Cached = false
		} else if note = err.Error() + "; the copy in the cache is used"; !file.Cached || ctx.Err() != nil {
			return file, "", err
		}
		if info, err = os.Stat(file.Path); err != nil {
			return file, "", err
		}
	}
	file.Bytes, file.Saved = info.Size(), info.ModTime()
	return file, note, nil
}
