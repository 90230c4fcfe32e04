"""A GridConnect adapter: a pseudo-terminal at LINK, relayed to the hub at a loopback PORT.

With "noisy" it puts junk between the frames that it hands to the terminal.
"""
import os
import pty
import socket
import sys
import threading
import tty

link, port, noisy = sys.argv[1], int(sys.argv[2]), "noisy" in sys.argv[3:]
master, slave = pty.openpty()
tty.setraw(slave)
hub = socket.create_connection(("127.0.0.1", port))


def to_hub():
    while True:
        hub.sendall(os.read(master, 4096))


threading.Thread(target=to_hub, daemon=True).start()
os.symlink(os.ttyname(slave), link)
with open(master, "wb", closefd=False) as terminal:
    for line in hub.makefile("rb"):
        terminal.write(line + (b"\xff\x00:X19;junk:X1F" if noisy else b""))
        terminal.flush()
