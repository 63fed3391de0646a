package crew

import (
	"context"
	"sync"

	"github.com/cgmjob/cgmjob/internal/lru"
)

const (
	// entryBytes is what an entry takes beside its content.
	entryBytes = 320
	// idleRounds is how long an entry outlives its last use.
	idleRounds = 32
)

// CacheKey names stored bytes. The commit of their round covers them, so an entry is never out of date.
type CacheKey struct {
	Commit, Object string
	Offset         int64
}

// Cache holds stored bytes that the tasks of one process read again and again.
//
// A loop reads its tables in a cycle, for which dropping the least recently used is the worst rule: a
// table just too large would never be found. So a full cache takes no more, and drops only what lies idle.
type Cache struct {
	slots int64

	mutex          sync.Mutex
	entries        lru.Entries[CacheKey, *cacheEntry]
	limit          int64
	clock, current int // how often the round has changed, and its number
}

type cacheEntry struct {
	content []byte
	used    int
}

// NewCache returns the cache of a process that runs so many tasks at once.
func NewCache(slots int) *Cache { return &Cache{slots: int64(slots)} }

// cacheShare is what a task's budget can spare. The buffers for transfers stop growing at 512 MiB, so a large budget has more.
func cacheShare(memory int64) int64 {
	if memory >= 1<<30 {
		return memory / 8
	}
	return memory / 16
}

// Begin tells the cache of a task. Like the process's own limit, its size follows the largest budget so far.
func (c *Cache) Begin(round int, memory int64) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.limit = max(c.limit, c.slots*cacheShare(memory)); round != c.current {
		c.clock, c.current = c.clock+1, round
	}
	c.entries.DropWhile(func(oldest *cacheEntry) bool { return c.clock-oldest.used > idleRounds })
}

// Get returns bytes that must not be changed, or nil.
func (c *Cache) Get(key CacheKey) []byte {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	entry := c.entries.Use(key)
	if entry == nil {
		return nil
	}
	entry.used = c.clock
	return entry.content
}

// Offer keeps a copy of some bytes, if there is room.
func (c *Cache) Offer(key CacheKey, content []byte) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.entries.Bytes()+int64(len(content))+entryBytes <= c.limit {
		entry := &cacheEntry{append([]byte(nil), content...), c.clock}
		c.entries.Put(key, entry, int64(cap(entry.content))+entryBytes)
	}
}

type cacheContext struct{}

// WithCache returns a context whose tasks share a cache.
func WithCache(ctx context.Context, c *Cache) context.Context {
	return context.WithValue(ctx, cacheContext{}, c)
}

// CacheOf returns the context's cache, or nil.
func CacheOf(ctx context.Context) *Cache {
	c, _ := ctx.Value(cacheContext{}).(*Cache)
	return c
}
