"""Joins a port to the socket in the second argument. Node.js can make no pseudo-terminal, and starts slowly.

  relay.py program SOCKET      as an owner's program, on standard input and output
  relay.py terminal SOCKET LINK  as a serial port, at the path LINK
"""
import os
import select
import socket
import sys
import tty

line = socket.socket(socket.AF_UNIX)
line.connect(sys.argv[2])
source, sink = 0, 1
if sys.argv[1] == "terminal":
    source, port = os.openpty()
    sink = source
    tty.setraw(port)
    os.set_blocking(sink, False)
    os.symlink(os.ttyname(port), sys.argv[3])
gone = "The camera has stopped." if sink == 1 else 0
while True:
    for ready in select.select([source, line], [], [])[0]:
        try:
            data = line.recv(65536) if ready is line else os.read(source, 4096)
            if not data:
                sys.exit(gone if ready is line else 0)
            os.write(sink, data) if ready is line else line.sendall(data)
        except BlockingIOError:
            pass  # Nobody has the port open.
        except ConnectionError:
            sys.exit(gone)  # The socket was closed with bytes still on their way.
