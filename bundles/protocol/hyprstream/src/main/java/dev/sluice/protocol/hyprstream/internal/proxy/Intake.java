package dev.sluice.protocol.hyprstream.internal.proxy;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.codec.CodecException;
import dev.sluice.api.codec.Fields;
import dev.sluice.api.transport.message.Peer;
import dev.sluice.protocol.hyprstream.internal.Platform;
import dev.sluice.protocol.hyprstream.internal.wire.Wire;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Clock;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

/** The PULL socket: tells blocks, chunks, resumes and registrations apart. Runs on the loop. */
final class Intake implements Peer.Handler {
  private static final Logger LOG = System.getLogger(Intake.class.getName());

  private final Platform platform;
  private final Forwarder forwarder;
  private final Admission admission;
  private final Executor loop;
  private final Clock clock;
  private final boolean paces;

  /** Publishers that asked for pacing, and so expect to hear when their messages go nowhere. */
  private final Set<Peer> attentive = new HashSet<>();

  Intake(
      Platform platform,
      Forwarder forwarder,
      Admission admission,
      Executor loop,
      Clock clock,
      boolean paces) {
    this.platform = platform;
    this.forwarder = forwarder;
    this.admission = admission;
    this.loop = loop;
    this.clock = clock;
    this.paces = paces;
  }

  @Override
  public void received(Peer peer, List<byte[]> frames) {
    byte[] first = frames.get(0);
    try {
      if (Wire.isBlock(frames)) {
        publish(peer, new String(first, UTF_8), frames, frames.get(frames.size() - 1));
      } else if (frames.size() == 1) {
        single(peer, first);
      } else {
        platform.count("dropped.malformed");
      }
    } catch (CodecException e) {
      platform.count("dropped.malformed");
    }
  }

  @Override
  public void closed(Peer peer, Peer.Ending ending, String reason) {
    attentive.remove(peer);
    forwarder.publisherLeft(peer, clock.millis());
    Proxy.countRefused(platform, ending);
  }

  void resume(byte[] frame) {
    Fields resume = platform.wire().decode("StreamResume", frame);
    forwarder.resume(
        resume.get("topic", String.class),
        resume.get("resumeFromHmac", byte[].class),
        clock.millis());
  }

  /**
   * A registration starts with a struct, and the others with a text. Only a chunk has a third
   * pointer.
   */
  private void single(Peer peer, byte[] frame) {
    Fields route;
    try {
      route = platform.wire().decode("StreamChunk.route", frame);
    } catch (CodecException notText) {
      register(peer, platform.wire().decode("SignedEnvelope", frame));
      return;
    }
    String topic = route.get("topic", String.class);
    byte[] mac = route.get("hmac", byte[].class);
    if (mac.length == Wire.CHUNK_MAC) {
      publish(peer, topic, List.of(Wire.join(topic.getBytes(UTF_8), frame)), mac);
    } else if (mac.length == 0) {
      resume(frame);
    } else {
      platform.count("dropped.malformed");
    }
  }

  private void publish(Peer peer, String topic, List<byte[]> frames, byte[] mac) {
    if (!forwarder.publish(topic, frames, mac, clock.millis()) && attentive.contains(peer)) {
      peer.refuse("the stream's registration has expired");
    }
  }

  /** The publisher waits for a store, so that its first messages find the topic there. */
  private void register(Peer peer, Fields signed) {
    Registration asked = Registration.read(platform.wire(), signed);
    if (asked.paced()) {
      attentive.add(peer);
    }
    CompletableFuture<Optional<Refusal>> checked = admission.check(asked, signed, clock.millis());
    if (checked.isDone()) {
      settle(peer, asked, checked.join());
    } else {
      peer.pause(true);
      checked.thenAcceptAsync(
          refusal -> {
            peer.pause(false);
            settle(peer, asked, refusal);
          },
          loop);
    }
  }

  private void settle(Peer peer, Registration asked, Optional<Refusal> checked) {
    long now = clock.millis();
    checked
        .or(() -> Optional.of(Refusal.PACE).filter(unused -> asked.paced() && !paces))
        .or(() -> forwarder.register(asked, peer, now))
        .ifPresent(
            refusal -> {
              platform.count(refusal.counter());
              if (refusal == Refusal.PACE) {
                // Such a transport cannot answer a publisher that has already sent its last
                // message.
                LOG.log(Level.WARNING, "hyprstream: {0}", refusal.message());
                forwarder.turnAway(asked.topic(), refusal.message());
              }
              if (asked.paced()
                  && (refusal == Refusal.TAKEN || !forwarder.isRegistered(asked.topic(), now))) {
                peer.refuse(refusal.message());
              }
            });
  }
}
