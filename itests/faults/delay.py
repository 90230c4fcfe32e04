"""Relays UDP between two ports of one host, and holds each datagram: HOST PORT TARGET SECONDS."""
import asyncio
import socket
import sys

host, port, target, delay = sys.argv[1], int(sys.argv[2]), int(sys.argv[3]), float(sys.argv[4])
loop = asyncio.new_event_loop()
towards_target = {}


def listen(on_port, on_datagram):
    udp = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    udp.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 8 << 20)
    udp.bind((host, on_port))
    loop.add_reader(udp, lambda: on_datagram(*udp.recvfrom(65536)))
    return udp


def from_caller(data, caller):
    if caller not in towards_target:
        towards_target[caller] = listen(0, lambda reply, _: loop.call_later(delay, front.sendto, reply, caller))
    loop.call_later(delay, towards_target[caller].sendto, data, (host, target))


front = listen(port, from_caller)
loop.run_forever()
