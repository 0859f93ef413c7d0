"""Photographs build/web/furca.html as it opens. usage: page_picture.py FILE"""
import base64
import sys
from pathlib import Path

from browser import Browser

browser = Browser()
browser.emulate(1440, 820, is_phone=False)
browser.call("Emulation.setScrollbarsHidden", hidden=True)
browser.open(Path(__file__).resolve().parents[1] / "build/web/furca.html")
browser.wait_until(lambda: browser.texts("#portrait"))
Path(sys.argv[1]).write_bytes(base64.b64decode(browser.call("Page.captureScreenshot")["data"]))
browser.close()
