package objects

import (
	"sync"

	"github.com/cgmjob/cgmjob/internal/lru"
)

// recent spares the tasks in one process from each fetching the same manifests, or any that the
// process sealed. It is keyed by content, so it is never stale.
var recent cache

const cacheBytes = 12 << 20

// cache drops what was used least recently, but never its last entry.
type cache struct {
	mutex     sync.Mutex
	manifests lru.Entries[string, *Manifest]
}

func (c *cache) get(commit string) *Manifest {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return c.manifests.Use(commit)
}

func (c *cache) add(m *Manifest, size int) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.manifests.Put(m.Commit, m, int64(size))
	c.manifests.DropWhile(func(*Manifest) bool { return c.manifests.Bytes() > cacheBytes && c.manifests.Len() > 1 })
}
