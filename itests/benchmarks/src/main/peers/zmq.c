/* libzmq's side of the hyprstream benchmarks.
 *   zmq forward PULL XPUB                 a bare forwarder
 *   zmq load PULL XPUB TOPIC BYTES FRAMES publishes and subscribes, and prints messages a second */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>
#include <zmq.h>

enum { IN_FLIGHT = 20000, BATCH = 500, WARM_UP = 8, COUNTED = 5 };

static void *unbounded(void *context, int type) {
  int none = 0;
  void *socket = zmq_socket(context, type);
  zmq_setsockopt(socket, ZMQ_SNDHWM, &none, sizeof none);
  zmq_setsockopt(socket, ZMQ_RCVHWM, &none, sizeof none);
  return socket;
}

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + time.tv_nsec / 1e9;
}

/* A closed loop, so that nothing is dropped. A message that does not come back fails the run. */
static int load(void *push, void *sub, const char *topic, int bytes, int frames) {
  char message[4096] = {0}, received[4096];
  long sent = 0, back = 0, before = -1;
  double start = now(), counting = 0;
  memcpy(message, topic, 64);
  while (before < 0 || now() - counting < COUNTED) {
    for (; sent - back < IN_FLIGHT; sent++) {
      if (frames == 3) {
        zmq_send(push, topic, 64, ZMQ_SNDMORE);
        zmq_send(push, message, bytes, ZMQ_SNDMORE);
        zmq_send(push, message, 16, 0);
      } else {
        zmq_send(push, message, 64 + bytes, 0);
      }
    }
    for (int i = 0; i < BATCH * frames; i++) {
      if (zmq_recv(sub, received, sizeof received, 0) < 0) return fputs("a message was lost\n", stderr), 1;
    }
    back += BATCH;
    if (before < 0 && now() - start > WARM_UP) before = back, counting = now();
  }
  return printf("%f\n", (back - before) / (now() - counting)) < 0;
}

int main(int count, char **arguments) {
  void *context = zmq_ctx_new();
  if (count == 4) {
    void *pull = unbounded(context, ZMQ_PULL), *xpub = unbounded(context, ZMQ_XPUB);
    if (zmq_bind(pull, arguments[2]) || zmq_bind(xpub, arguments[3])) return 1;
    for (zmq_msg_t frame; zmq_msg_init(&frame), zmq_msg_recv(&frame, pull, 0) >= 0;) {
      zmq_msg_send(&frame, xpub, zmq_msg_more(&frame) ? ZMQ_SNDMORE : 0);
    }
    return 1;
  }
  int patience = 5000;
  void *push = unbounded(context, ZMQ_PUSH), *sub = unbounded(context, ZMQ_SUB);
  zmq_setsockopt(sub, ZMQ_RCVTIMEO, &patience, sizeof patience);
  zmq_setsockopt(sub, ZMQ_SUBSCRIBE, arguments[4], 64);
  zmq_connect(push, arguments[2]);
  zmq_connect(sub, arguments[3]);
  sleep(1);
  return load(push, sub, arguments[4], atoi(arguments[5]), atoi(arguments[6]));
}
