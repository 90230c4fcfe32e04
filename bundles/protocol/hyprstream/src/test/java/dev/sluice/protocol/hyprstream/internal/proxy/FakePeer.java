package dev.sluice.protocol.hyprstream.internal.proxy;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.transport.message.Peer;
import java.util.ArrayList;
import java.util.List;

/** Keeps what it is sent, and is as slow as a test says. */
final class FakePeer implements Peer {
  final List<List<byte[]>> messages = new ArrayList<>();
  final List<String> refusals = new ArrayList<>();
  long backlog;
  boolean paused;

  @Override
  public void send(List<byte[]> frames) {
    messages.add(frames);
  }

  @Override
  public long backlog() {
    return backlog;
  }

  @Override
  public void pause(boolean pause) {
    paused = pause;
  }

  @Override
  public void finish() {}

  @Override
  public void refuse(String reason) {
    refusals.add(reason);
  }

  @Override
  public void close() {}

  List<String> texts() {
    return messages.stream().map(frames -> new String(frames.get(0), UTF_8).strip()).toList();
  }
}
