package deletes

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"

	"github.com/RoaringBitmap/roaring/v2/roaring64"

	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/internal/schema"
	"github.com/cgmjob/cgmjob/internal/store"
	"github.com/cgmjob/cgmjob/pipeline/internal/lake/snapshot"
)

const (
	vectorMagic = 1681511377
	// maxVector is what 2 billion rows take if every other one is deleted.
	maxVector = 256 << 20
)

func (s Search) vector(ctx context.Context, d *schema.Delete) (deleted *roaring64.Bitmap, err error) {
	if d.URL == "" {
		if deleted, err = parseVector(d.Inline, d.Rows); err != nil {
			err = fault.Inputf("the deletion vector of %s is damaged: %w", s.File.Name(), err)
		}
		return deleted, err
	}
	at, err := store.Parse(d.URL)
	if err != nil {
		return nil, err
	}
	var short bool
	err = snapshot.Decode(ctx, s.Stores, at, func(source *snapshot.Source) error {
		if d.Size < 8 || d.Size > maxVector || d.Offset < 0 {
			return fmt.Errorf("a deletion vector is said to take %d bytes from %d on", d.Size, d.Offset)
		}
		frame := make([]byte, d.Size)
		if _, err := source.ReadAt(frame, d.Offset); err != nil {
			size, unknown := source.Size()
			short = errors.Is(err, io.ErrUnexpectedEOF) && unknown == nil && size < d.Offset+d.Size
			return err
		}
		body := frame[4 : d.Size-4]
		if int(binary.BigEndian.Uint32(frame)) != len(body) || binary.BigEndian.Uint32(frame[d.Size-4:]) != crc32.ChecksumIEEE(body) {
			return fmt.Errorf("the deletion vector at byte %d fails its checksum", d.Offset)
		}
		deleted, err = parseVector(body, d.Rows)
		return err
	})
	if short {
		err = fault.Inputf("%s is damaged: it ends before the deletion vector of %s does", at, s.File.Name())
	}
	return deleted, err
}

// parseVector reads the magic number and a 64-bit Roaring bitmap in its portable form.
func parseVector(body []byte, rows int64) (_ *roaring64.Bitmap, err error) {
	defer func() {
		if p := recover(); p != nil {
			err = fmt.Errorf("its bitmap cannot be decoded (%v)", p)
		}
	}()
	if len(body) < 12 || binary.LittleEndian.Uint64(body[4:]) > uint64(len(body)) && binary.LittleEndian.Uint32(body) == vectorMagic {
		return nil, errors.New("a deletion vector is too short")
	}
	if magic := binary.LittleEndian.Uint32(body); magic != vectorMagic {
		return nil, fmt.Errorf("a deletion vector has the magic number %d, of a format that is not understood", magic)
	}
	deleted := roaring64.New()
	if _, err := deleted.ReadFrom(bytes.NewReader(body[4:])); err != nil {
		return nil, err
	}
	if found := deleted.GetCardinality(); found != uint64(rows) {
		return nil, fmt.Errorf("a deletion vector holds %d rows, and its table's metadata says %d", found, rows)
	}
	return deleted, nil
}
