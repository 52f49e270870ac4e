"""The plain pages that stand in for the dashboard. They load nothing, from this server or any other."""

from tornado.web import RequestHandler

_PAGE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Sparewise</title>
<link rel="icon" href="data:,">
<style>
:root { color-scheme: light dark; font: 16px/1.5 system-ui, sans-serif; }
body { margin: 0; background: light-dark(#f2f5f8, #10151b); }
header { padding: 9px 24px; background: #14395b; color: #fff; font-size: 20px; font-weight: 600; }
main { box-sizing: border-box; width: min(26rem, 92%); margin: 14vh auto 0; padding: 24px; border-radius: 8px;
  border: 1px solid #8592a04d; background: light-dark(#fff, #1a212a); }
h1 { margin: 0 0 12px; font-size: 20px; }
p { margin: 12px 0 0; }
input, button { box-sizing: border-box; width: 100%; padding: 8px; border-radius: 6px; font: inherit; }
input { margin-top: 4px; border: 1px solid #8592a0; }
button { margin-top: 16px; border: 0; background: #17609e; color: #fff; cursor: pointer; }
[role=alert] { color: light-dark(#b3261e, #f2b8b5); }
</style>
<header>Sparewise</header>
<main>CONTENT</main>
</html>"""
_POLICY = "default-src 'unsafe-inline' data:; form-action 'self'"


class Notice(RequestHandler):
    def set_default_headers(self) -> None:
        self.set_header("Cache-Control", "no-store")
        self.set_header("Content-Security-Policy", _POLICY)

    def show(self, status: int, markup: str) -> None:
        self.set_status(status)
        self.finish(_PAGE.replace("CONTENT", markup))
