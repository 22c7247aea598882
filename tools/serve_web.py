"""Serves the web page to this computer only."""
import argparse
import sys
from contextlib import suppress
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer


class Handler(SimpleHTTPRequestHandler):
    def end_headers(self) -> None:
        # A browser gives an isolated page a finer clock, which the guest's time stamps come from.
        self.send_header("Cross-Origin-Opener-Policy", "same-origin")
        self.send_header("Cross-Origin-Embedder-Policy", "require-corp")
        self.send_header("Cache-Control", "no-cache")  # so that a reload boots a rebuilt kernel
        super().end_headers()

    def log_request(self, code: object = "-", size: object = "-") -> None:
        """Only errors are worth a line."""


class Server(ThreadingHTTPServer):
    def __init__(self, folder: str, port: int) -> None:
        super().__init__(("127.0.0.1", port), partial(Handler, directory=folder))
        self.origin = f"http://127.0.0.1:{self.server_port}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder")
    parser.add_argument("port", type=int)
    options = parser.parse_args()
    try:
        server = Server(options.folder, options.port)
    except (OSError, OverflowError) as error:
        sys.exit(f"error: cannot listen on port {options.port}: {error}")
    print(f"Open {server.origin}/ in a browser. Ctrl-C stops the server.", flush=True)
    with server, suppress(KeyboardInterrupt):
        server.serve_forever()


if __name__ == "__main__":
    main()
