import asyncio
import re
import subprocess
import sys
import threading
from collections import deque
from contextlib import contextmanager
from functools import partial
from html import unescape
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urljoin, urlsplit

import httpx
from datasette.app import Datasette


@contextmanager
def served(*options, command=(sys.executable, "-m", "catalog"), cwd=None):
    """The address of a real `catalog serve` on a free loopback port."""
    words = [*command, "serve", "--port", "0", *map(str, options)]
    with subprocess.Popen(words, stdin=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True, cwd=cwd) as server:
        try:
            found = next(filter(None, (re.search(r"http://127\.0\.0\.1:\d+", line) for line in server.stderr)))
            yield found.group()
        finally:
            server.terminate()


class _QuietFiles(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@contextmanager
def hosted(folder):
    """The address of a plain file server on a free loopback port."""
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(_QuietFiles, directory=folder)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def links_in(response):
    """Its links, form actions and assets, or where it redirects to."""
    if response.is_redirect:
        found = [response.headers["location"]]
    else:
        is_page = "html" in response.headers["content-type"]
        found = map(unescape, re.findall(r'(?:href|action|src)="([^"#]+)', response.text)) if is_page else []
    found = [*found, *(link["url"] for link in response.links.values())]
    return {urljoin(str(response.url), link).removeprefix("http://localhost") for link in found}


def kind_of(link):
    """Links of one kind differ only in their table, row or values."""
    parts = urlsplit(link)
    path = parts.path if "/-/" in link else (parts.path.count("/"), *re.findall(r"\.[a-z]+$", parts.path))
    return path, frozenset(key for key, _ in parse_qsl(parts.query) if key.startswith("_") or key == "sql")


class Visitor:
    """Plain Datasette, or the one given, in this process."""

    def __init__(self, *paths, datasette=None, **options):
        self.datasette = datasette or Datasette(list(map(str, paths)), **options)
        self.loop = asyncio.new_event_loop()
        self.client = httpx.AsyncClient(
            transport=httpx.ASGITransport(self.datasette.app()), base_url="http://localhost"
        )

    def fetch(self, url):
        return self.loop.run_until_complete(self.client.get(url))

    def get(self, url, status=200, **query):
        response = self.fetch(httpx.URL(url).copy_merge_params(query) if query else url)
        assert response.status_code == status, url
        return response

    def links(self, url):
        return links_in(self.get(url))

    def crawl(self, starts, limit):
        """Every address met, and the status of those fetched: the starts, redirects, and one link of each kind."""
        waiting, met, kinds, statuses = deque(starts), set(), set(), {}
        while waiting and len(statuses) < limit:
            response = self.fetch(url := waiting.popleft())
            statuses[url] = response.status_code
            for link in sorted(links_in(response) - met):
                met.add(link)
                if link.startswith("/") and (response.is_redirect or kind_of(link) not in kinds):
                    kinds.add(kind_of(link))
                    (waiting.appendleft if response.is_redirect else waiting.append)(link)
        return met, statuses


def text_of(response):
    return " ".join(unescape(re.sub(r"<[^>]+>", " ", response.text)).split())


def follow(page, control):
    """Clicks, and waits for the new page with its style. A click alone returns while that may still be loading."""
    with page.expect_navigation(wait_until="load"):
        control.click()
