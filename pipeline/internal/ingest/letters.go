package ingest

import "encoding/binary"

// A letter takes an id to its owner: an envelope of 8 bytes, then the id.
const envelopeBytes = 8

// envelope holds a chunk, a cell of the chunk, and the length of the id.
type envelope uint64

const (
	lengthBits = 17 // an id has at most 64 KiB, and its packed form a byte more
	cellBits   = 30 // a chunk has at most 2^28 rows, of maxColumns ids
	// The other 17 bits hold the chunks of eight sources.
)

func (e envelope) length() int  { return int(e % (1 << lengthBits)) }
func (e envelope) cell() uint32 { return uint32(e >> lengthBits % (1 << cellBits)) }
func (e envelope) chunk() int   { return int(e >> (lengthBits + cellBits)) }

func appendLetter(letters []byte, chunk, cell int64, id []byte) []byte {
	e := (chunk<<cellBits|cell)<<lengthBits | int64(len(id))
	return append(binary.LittleEndian.AppendUint64(letters, uint64(e)), id...)
}

// letterAt returns the letter that starts at an offset.
func letterAt(letters []byte, offset int) (e envelope, id []byte) {
	e = envelope(binary.LittleEndian.Uint64(letters[offset:]))
	return e, letters[offset+envelopeBytes:][:e.length()]
}
