package parquetin

import "sync"

// leastPooled is the size from which fresh memory for a page costs more than decoding it.
const leastPooled = 1 << 20

// pageMemory passes large pages' memory from one read to the next.
var pageMemory bufferPool

type bufferPool struct{ pool sync.Pool }

// get returns memory with any content, and a little to spare for the next page.
func (p *bufferPool) get(size int) []byte {
	if size >= leastPooled {
		if buffer, ok := p.pool.Get().(*[]byte); ok && size <= cap(*buffer) && cap(*buffer) <= 2*size {
			return *buffer
		}
	}
	return make([]byte, size+size/8)
}

func (p *bufferPool) put(buffer []byte) {
	if cap(buffer) >= leastPooled {
		p.pool.Put(&buffer)
	}
}
