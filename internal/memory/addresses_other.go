//go:build !linux

package memory

// addressesAreFree is false, since some systems charge for memory that is never touched.
func addressesAreFree() bool { return false }
