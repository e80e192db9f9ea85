package main

import (
	"context"
	"fmt"
	"log"
	"net"
	"strings"

	"github.com/spf13/pflag"

	"melodyfind/internal/web"
)

var serveCommand = command{
	name:     "serve",
	operands: "[-i FILE|FOLDER | --demo] [--addr 127.0.0.1:PORT]",
	summary:  "Hum, play or type a tune into a page in your browser",
	examples: `
  melodyfind serve --demo
  melodyfind serve                          serve melodyfind.idx, and pick it up again when it is rebuilt
  melodyfind serve -i ~/Music/midi          serve a folder without saving an index
  melodyfind serve --addr 127.0.0.1:0       take any free port`,
	define: defineServe,
}

// A browser remembers the permission for the microphone by port, so the default is a fixed one.
const defaultAddress, anyFreeAddress = "127.0.0.1:7440", "127.0.0.1:0"

func defineServe(flags *pflag.FlagSet) action {
	from := defineSource(flags)
	address := flags.String("addr", "", "listen on `HOST:PORT` (default "+defaultAddress+", or a free port if that is taken)")
	return func(ctx context.Context, out *console, args []string) (status, error) {
		if len(args) > 0 {
			return failed, fmt.Errorf("serve takes no files; to serve %s, put -i before it", args[0])
		}
		addresses := []string{defaultAddress, anyFreeAddress}
		if *address != "" {
			addresses = []string{*address}
		}
		// Ctrl-C is how a server is meant to end, even while it still reads a folder.
		if err := serve(ctx, out, from, addresses); err != nil && ctx.Err() == nil {
			return failed, err
		}
		return found, nil
	}
}

func serve(ctx context.Context, out *console, from *source, addresses []string) error {
	collection, err := from.open(ctx, out)
	if err != nil {
		return err
	}
	listener, err := listenOnFirst(addresses)
	if err != nil {
		collection.Close()
		return err
	}
	announce(out, listener.Addr().(*net.TCPAddr))
	return web.Serve(ctx, listener, collection, log.New(noteWriter{out}, "", 0))
}

// listenOnFirst takes the first of some addresses that is free.
func listenOnFirst(addresses []string) (listener net.Listener, err error) {
	for _, address := range addresses {
		if listener, err = net.Listen("tcp", address); err == nil {
			return listener, nil
		}
	}
	return nil, fmt.Errorf("%w; give another HOST:PORT with --addr, such as %s", err, anyFreeAddress)
}

func announce(out *console, address *net.TCPAddr) {
	if !web.IsLoopback(address) {
		out.note("warning: %s is not a loopback address: anyone who can reach it can search and read the whole index, with no password", address)
	}
	shown := *address
	if shown.IP.IsUnspecified() {
		shown.IP = net.IPv4(127, 0, 0, 1)
	}
	out.printf("http://%s\n", &shown)
	out.note("open that address in a browser; Ctrl-C stops the server")
}

// noteWriter passes the lines of a log to the console.
type noteWriter struct{ out *console }

func (w noteWriter) Write(line []byte) (int, error) {
	w.out.note("%s", strings.TrimSpace(string(line)))
	return len(line), nil
}
