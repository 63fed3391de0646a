package deletes

import (
	"sync"

	"github.com/cgmjob/cgmjob/internal/schema"
)

// cacheBytes is for the whole process.
const cacheBytes = 16 << 20

// cache spares the data files of a partition from each fetching its deletes. It goes by a Delete's
// address, which is one job's own, so no job sees what only another may read.
var cache struct {
	sync.Mutex
	held  map[*schema.Delete]sized
	bytes int
}

type sized interface{ bytes() int }

func cached[T sized](d *schema.Delete, load func() (T, error)) (T, error) {
	const overhead = 256
	cache.Lock()
	value, found := cache.held[d].(T)
	cache.Unlock()
	if found {
		return value, nil
	}
	value, err := load()
	if err != nil || value.bytes() > cacheBytes {
		return value, err
	}
	cache.Lock()
	defer cache.Unlock()
	if cache.bytes += value.bytes() + overhead; cache.bytes > cacheBytes || cache.held == nil {
		cache.held, cache.bytes = map[*schema.Delete]sized{}, value.bytes()+overhead
	}
	cache.held[d] = value
	return value, nil
}
