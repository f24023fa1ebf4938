"""A webhook's receiver, which checks each post by the Standard Webhooks rules and prints it as a line of JSON.

Usage: receiver.py PORT SECRET FILE
While FILE has a status in it, and perhaps a Retry-After, that is the answer. While it says "hang", the answer waits.
"""
import base64
import hashlib
import hmac
import json
import sys
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

port, secret, orders = sys.argv[1:]
key = base64.b64decode(secret.removeprefix("whsec_"))


class Receiver(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"

    def do_POST(self):
        body = self.rfile.read(int(self.headers["content-length"]))
        name, sent_at = self.headers["webhook-id"], self.headers["webhook-timestamp"]
        code = hmac.digest(key, f"{name}.{sent_at}.".encode() + body, hashlib.sha256)
        is_signed = "v1," + base64.b64encode(code).decode() in self.headers["webhook-signature"].split()
        is_genuine = is_signed and "." not in name and abs(time.time() - int(sent_at)) < 300
        status, *wait = (Path(orders).read_text().split() or ["204"]) if is_genuine else ["401"]
        post = {"id": name, "status": status, "at_us": time.monotonic_ns() // 1000, "body": json.loads(body)}
        print(json.dumps(post), flush=True)
        while status == "hang" and Path(orders).read_text() == "hang":
            time.sleep(0.01)
        self.send_response(503 if status == "hang" else int(status))
        for seconds in wait:
            self.send_header("Retry-After", seconds)
        self.send_header("Content-Length", "0")
        self.end_headers()


ThreadingHTTPServer(("127.0.0.1", int(port)), Receiver).serve_forever()
