package main

import (
	"context"
	"os"
	"path/filepath"
	"strings"

	"melodyfind/corpus"
	"melodyfind/internal/store/safefile"
	"melodyfind/internal/web/added"
)

// homeVariable moves all that melodyfind keeps for a user.
const homeVariable = "MELODYFIND_HOME"

// configFolder is where melodyfind keeps what belongs to the user. It may not exist yet.
func configFolder() (string, error) {
	if folder := os.Getenv(homeVariable); folder != "" {
		return folder, nil
	}
	folder, err := os.UserConfigDir()
	if err != nil {
		return "", err
	}
	return filepath.Join(folder, "melodyfind"), nil
}

// addedStore keeps the music that is added on the page.
func addedStore() (*added.Store, error) {
	home, err := configFolder()
	return &added.Store{Folder: filepath.Join(home, "added"), Limits: added.DefaultLimits}, err
}

// onDisk returns the path of the copy that is kept of a score added on the page. Any other path comes back as it is.
func onDisk(path string) string {
	if store, err := addedStore(); err == nil && strings.HasPrefix(path, added.Prefix) && isMissing(path) {
		if stored, err := store.Stored(path); err == nil {
			return stored
		}
	}
	return path
}

// lastIndexFile holds the absolute path of an index, on a line.
const lastIndexFile = "last-index"

// rememberedIndex returns the path of the index that was last written under the default name, or "".
func rememberedIndex() string {
	folder, err := configFolder()
	if err != nil {
		return ""
	}
	saved, _ := os.ReadFile(filepath.Join(folder, lastIndexFile)) // What cannot be read is not remembered.
	if path := strings.TrimSpace(string(saved)); filepath.IsAbs(path) {
		return path
	}
	return ""
}

// rememberIndex lets commands in other folders find the default index of this one.
func rememberIndex(ctx context.Context) error {
	path, err := filepath.Abs(defaultIndex)
	if err != nil || path == rememberedIndex() {
		return err
	}
	folder, err := configFolder()
	if err != nil {
		return err
	}
	if err = os.MkdirAll(folder, 0o700); err == nil {
		err = safefile.WriteFile(ctx, filepath.Join(folder, lastIndexFile), []byte(path+"\n"))
	}
	if err != nil {
		return &corpus.FileError{Path: folder, Err: err}
	}
	return nil
}
