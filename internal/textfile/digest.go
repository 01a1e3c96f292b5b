package textfile

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"hash"
	"io"
	"io/fs"
)

// digest hashes a file as it is stored. Hashing can take as long as parsing,
// so a regular file is hashed on another core, in a pass of its own.
type digest struct {
	hash   hash.Hash
	opened fs.FileInfo
	err    error
}

// startDigest returns the reader to use in place of stored.
func (f *File) startDigest(info fs.FileInfo, stored io.Reader) io.Reader {
	d := &digest{hash: sha256.New(), opened: info}
	f.digest = d
	if !info.Mode().IsRegular() {
		return io.TeeReader(stored, d.hash)
	}
	f.workers.Go(func() {
		_, d.err = io.CopyBuffer(d.hash, io.NewSectionReader(f.disk, 0, info.Size()), make([]byte, bufferSize))
	})
	return stored
}

// SHA256 returns the hash of the stored file, in hexadecimal. Call it after
// reading to the end a file that was opened with Options.Hash. It fails if the
// file was written to meanwhile.
func (f *File) SHA256() (string, error) {
	d := f.digest
	f.workers.Wait()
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
