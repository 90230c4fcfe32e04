"""hyprstream peers made of libzmq, libsodium and the capnp tool: peer.py ROLE PUBLISHERS SUBSCRIBERS.

Runs in a test's folder. With CURVE in the environment, it is a client of the server with that key
or, as a proxy, that server.
"""
import ctypes, ctypes.util, hashlib, hmac, json, os, random, subprocess, sys, time
from pathlib import Path

import nacl.signing
import zmq
from zmq.utils import z85

SCHEMA = str(Path(__file__).with_name("stream.capnp"))
SIGNER = nacl.signing.SigningKey(b"\x11" * 32)
CURVE_SECRET = z85.encode(b"\x22" * 32)
sodium = ctypes.CDLL(ctypes.util.find_library("sodium"))
context = zmq.Context()
context.setsockopt(zmq.RCVTIMEO, 240_000)
context.setsockopt(zmq.SNDHWM, 0)
context.setsockopt(zmq.RCVHWM, 10)


def capnp(conversion, struct, given):
    given = given.encode() if isinstance(given, str) else given
    return subprocess.run(["capnp", "convert", conversion, SCHEMA, struct], input=given,
                          stdout=subprocess.PIPE, check=True).stdout


def data(value):
    return f'0x"{value.hex()}"' if value else '""'


def mac(key, message):
    return hmac.digest(key, message, "sha256")


def connect(kind, address, secret=CURVE_SECRET):
    socket = context.socket(kind)
    # A subscriber that is not read hears no answers. If it times out while full, libzmq 4.3.4 aborts.
    socket.heartbeat_ivl, socket.heartbeat_timeout = 200, 600_000
    if "CURVE" in os.environ:
        socket.curve_serverkey = z85.encode(bytes.fromhex(os.environ["CURVE"]))
        socket.curve_secretkey, socket.curve_publickey = secret, zmq.curve_public(secret)
    socket.connect(address)
    return socket


def agree():
    """Swaps fresh keys with a Sluice endpoint through sluice.pub and peer.pub."""
    scalar, own, shared = (ctypes.create_string_buffer(32) for _ in range(3))
    sodium.crypto_core_ristretto255_scalar_random(scalar)
    sodium.crypto_scalarmult_ristretto255_base(own, scalar)
    Path("peer.pub").write_text(own.raw.hex())
    while not Path("sluice.pub").exists():
        time.sleep(0.02)
    other = bytes.fromhex(Path("sluice.pub").read_text())
    Path("sluice.pub").unlink()
    assert sodium.crypto_scalarmult_ristretto255(shared, scalar, other) == 0
    extracted = mac(bytes(a ^ b for a, b in zip(own.raw, other)), shared.raw)
    return mac(extracted, b"topic\1").hex().encode(), mac(extracted, b"mac\1")


def registrar(*actions):
    """Encodes one registration, and fills each topic, nonce and signature into it."""
    now, topic, nonce, signature = int(time.time()), b"T" * 64, b"N" * 16, b"S" * 64
    payload = capnp("text:binary", "StreamRegister", f'(topic="{topic.decode()}", exp={now + 600})')
    scopes = ", ".join(f'(action="{action}", resource="stream", identifier="{topic.decode()}")'
                       for action in ("publish", *actions))
    envelope = f"""(identity=(local=(user="py")), payload={data(payload)}, nonce={data(nonce)},
        timestamp={now * 1000}, claims=(sub="py", exp={now + 600},
        scopes=[{scopes}]))"""
    canonical = capnp("text:canonical", "RequestEnvelope", envelope)
    frame = capnp("text:binary", "SignedEnvelope", f"""(envelope={envelope},
        signature={data(signature)}, signerPubkey={data(bytes(SIGNER.verify_key))})""")

    def register(name):
        fresh = os.urandom(16)
        signed = SIGNER.sign(canonical.replace(topic, name).replace(nonce, fresh)).signature
        return frame.replace(topic, name).replace(nonce, fresh).replace(signature, signed)

    return register


def publish(publishers, _):
    topic, key = agree()
    push = connect(zmq.PUSH, publishers)
    push.send(registrar()(topic))
    previous = b""
    for payload in ('token="from "', 'heartbeat=void', 'token="libzmq"', 'complete=(finishReason="stop")'):
        body = capnp("text:binary", "StreamPayload", f"({payload})")
        tag = mac(key, (previous or topic) + body)
        push.send(capnp("text:binary", "StreamChunk", f"""(topic="{topic.decode()}",
            data={data(body)}, hmac={data(tag)}, prevHmac={data(previous)})"""))
        previous = tag
    push.close(linger=20_000)
    context.term()


def subscribe(_, subscribers):
    previous, key = agree()
    sub = connect(zmq.SUB, subscribers)
    sub.subscribe(previous)
    while True:
        _, body, tag = sub.recv_multipart()
        assert tag == mac(key, previous + body)[:16]
        previous = tag
        for payload in json.loads(capnp("binary:json", "StreamBlock", body))["payloads"]:
            print(payload.get("token", ""), end="")
            if "complete" in payload:
                return


def proxy(publishers, subscribers):
    """Forwards the blocks of one stream, once the capnp tool agrees with its signature."""
    pull, xpub = context.socket(zmq.PULL), context.socket(zmq.XPUB)
    for socket, address in (pull, publishers), (xpub, subscribers):
        if "CURVE" in os.environ:
            socket.curve_server, socket.curve_secretkey = True, CURVE_SECRET
        socket.bind(address)
    print("ready", pull.last_endpoint.decode(), xpub.last_endpoint.decode(), file=sys.stderr, flush=True)
    signed = json.loads(capnp("binary:json", "SignedEnvelope", pull.recv()))
    canonical = capnp("json:canonical", "RequestEnvelope", json.dumps(signed["envelope"]))
    nacl.signing.VerifyKey(bytes(signed["signerPubkey"])).verify(canonical, bytes(signed["signature"]))
    xpub.recv()
    while True:
        xpub.send_multipart(pull.recv_multipart())


def topics(count):
    return [hashlib.sha256(b"%d" % i).hexdigest().encode() for i in range(count)]


def block(topic, number, size):
    return [topic, bytes(size), number.to_bytes(16, "big")]


def churn(publishers, subscribers):
    """An XSUB socket does not filter, so these peers see all that the proxy sends them."""
    def raw(subscription, secret=CURVE_SECRET):
        socket = connect(zmq.XSUB, subscribers, secret)
        socket.send(b"\1" + subscription)
        return socket

    rng, names, register = random.Random(6), topics(5), registrar()
    push = connect(zmq.PUSH, publishers)
    for name in names:
        push.send(register(name))
    shut_out = [raw(b""), raw(names[0][:63]), raw(names[0][:1]), raw(b"f" * 20_000)]
    if "CURVE" in os.environ:
        shut_out.append(raw(names[0], z85.encode(b"\x33" * 32)))
    stuck, steady, visitors = raw(names[0]), raw(names[0]), []
    for number in range(300):
        for name in names:
            push.send_multipart(block(name, number, 40_000 if name == names[0] else 8))
        assert steady.recv_multipart() == block(names[0], number, 40_000)
        name = rng.choice(names[1:])
        visitors.append((name, raw(name)))
        visitors[-1][1].send(b"no subscription")
        if len(visitors) > 8:
            name, socket = visitors.pop(rng.randrange(8))
            if rng.random() < 0.7:
                assert socket.recv_multipart() == block(name, 0, 8)
            while socket.poll(0):
                assert socket.recv_multipart()[0] == name
            socket.close(linger=0)
    assert not any(socket.poll(0) for socket in shut_out)
    assert stuck.recv_multipart() == block(names[0], 0, 40_000)
    context.destroy(linger=0)


def held(publishers, subscribers):
    """Two paced publishers wait for a late subscriber. One has heartbeats, and one closes at once."""
    names, register = topics(2), registrar("pace")
    beating, closing = context.socket(zmq.PUSH), context.socket(zmq.PUSH)
    beating.heartbeat_ivl, beating.heartbeat_timeout = 300, 1000
    hung_up = beating.get_monitor_socket(zmq.EVENT_DISCONNECTED)
    for push, name in zip((beating, closing), names):
        push.connect(publishers)
        push.send(register(name))
        for number in range(60):
            push.send_multipart(block(name, number, 40_000))
    closing.close(linger=20_000)
    assert not hung_up.poll(3000), "the publisher gave up on the proxy"
    for name in names:
        sub = connect(zmq.SUB, subscribers)
        sub.subscribe(name)
        for number in range(60):
            assert sub.recv_multipart() == block(name, number, 40_000)
    context.destroy(linger=0)


def crowd(publishers, subscribers):
    """10,000 topics, each with a subscriber, are offered more than the heap could keep."""
    names, register = topics(10_000), registrar()
    push, sub = connect(zmq.PUSH, publishers), connect(zmq.SUB, subscribers)
    for name in names:
        sub.subscribe(name)
        push.send(register(name))
    for number in range(60):
        for name in names:
            push.send_multipart(block(name, number, 1024))
        assert sorted(sub.recv_multipart() for _ in names) == sorted(block(name, number, 1024) for name in names)


if __name__ == "__main__":
    globals()[sys.argv[1]](*sys.argv[2:])
