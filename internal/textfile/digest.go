package textfile

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"hash"
	"io"
	"io/fs"
	"os"
	"sync"
)

// digest hashes a file as it is stored. Hashing can take as long as parsing,
// so a regular file is hashed on another core, in a pass of its own.
type digest struct {
	hash   hash.Hash
	opened fs.FileInfo
	done   sync.WaitGroup
	err    error
}

// startDigest returns the reader to use in place of stored.
func startDigest(disk *os.File, info fs.FileInfo, stored io.Reader) (*digest, io.Reader) {
	d := &digest{hash: sha256.New(), opened: info}
	if !info.Mode().IsRegular() {
		return d, io.TeeReader(stored, d.hash)
	}
	d.done.Go(func() {
		_, d.err = io.CopyBuffer(d.hash, io.NewSectionReader(disk, 0, info.Size()), make([]byte, bufferSize))
	})
	return d, stored
}

// SHA256 returns the hash of the stored file, in hexadecimal. Call it after
// reading to the end a file that was opened with Options.Hash. It fails if the
// file was written to meanwhile.
func (f *File) SHA256() (string, error) {
	d := f.digest
	d.done.Wait()
	now, err := f.disk.Stat()
	switch {
	case d.err != nil:
		return "", withoutPath(d.err)
	case err != nil:
		return "", withoutPath(err)
	case now.Mode().IsRegular() && (now.Size() != d.opened.Size() || !now.ModTime().Equal(d.opened.ModTime())):
		return "", errors.New("the file changed while it was being read")
	}
	return hex.EncodeToString(d.hash.Sum(nil)), nil
}
