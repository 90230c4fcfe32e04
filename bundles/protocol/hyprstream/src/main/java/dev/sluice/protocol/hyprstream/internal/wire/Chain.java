package dev.sluice.protocol.hyprstream.internal.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.codec.CodecException;
import dev.sluice.api.codec.Fields;
import dev.sluice.api.crypto.Crypto;
import dev.sluice.protocol.hyprstream.StreamKeys;
import dev.sluice.protocol.hyprstream.StreamPayload;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import javax.crypto.Mac;

/** One end's place in a MAC chain. For one thread at a time. */
public final class Chain {
  private static final int REMEMBERED = 2048;

  /** What a received message turns out to be. */
  public enum Verdict {
    NEXT,
    /** Genuine, and already taken. */
    REPEATED,
    /** Genuine, but something is missing before it. */
    ASTRAY,
    FORGED
  }

  private final Wire wire;
  private final String topic;
  private final byte[] topicBytes;
  private final Mac hmac;
  private final Set<Long> seen = new LinkedHashSet<>();
  private byte[] head = {};

  public Chain(Wire wire, Crypto crypto, StreamKeys keys) {
    this.wire = wire;
    topic = keys.topic();
    topicBytes = topic.getBytes(UTF_8);
    hmac = Keys.hmac(crypto, HexFormat.of().parseHex(keys.macKey()));
  }

  /** The latest MAC, or no bytes at the start. */
  public byte[] head() {
    return head.clone();
  }

  public List<byte[]> chunk(StreamPayload payload) {
    byte[] data = wire.encode("StreamPayload", Payloads.write(payload));
    // The original proxy takes data of these lengths for a resume or a registration.
    return chunk(
        data.length == 32 || data.length == 64 ? Arrays.copyOf(data, data.length + 8) : data);
  }

  public List<byte[]> chunk(byte[] data) {
    byte[] link = head;
    head = mac(link, data, Wire.CHUNK_MAC);
    return List.of(
        wire.encode(
            "StreamChunk",
            new Fields()
                .put("topic", topic)
                .put("data", data)
                .put("hmac", head)
                .put("prevHmac", link)));
  }

  public List<byte[]> block(List<StreamPayload> payloads) {
    byte[] link = head.length == 0 ? Arrays.copyOf(topicBytes, Wire.BLOCK_MAC) : head;
    byte[] body =
        wire.encode(
            "StreamBlock",
            new Fields()
                .put("prevMac", link)
                .put("payloads", payloads.stream().map(Payloads::write).toList()));
    head = mac(head, body, Wire.BLOCK_MAC);
    return List.of(topicBytes, body, head);
  }

  /**
   * Judges a message from a proxy, and hands on its payloads if it is the next.
   *
   * @throws CodecException if it is the next but cannot be read
   */
  public Verdict accept(List<byte[]> frames, Consumer<StreamPayload> out) {
    byte[] first = frames.get(0);
    if (Wire.isBlock(frames)) {
      byte[] body =
          frames.stream().skip(1).limit(frames.size() - 2L).reduce(Wire::join).orElseThrow();
      Verdict verdict =
          judge(
              body,
              frames.get(frames.size() - 1),
              () -> wire.decode("StreamBlock", body).get("prevMac", byte[].class));
      if (verdict == Verdict.NEXT) {
        wire.decode("StreamBlock", body)
            .list("payloads", Fields.class)
            .forEach(fields -> out.accept(Payloads.read(fields)));
      }
      return verdict;
    }
    Fields chunk;
    try {
      chunk =
          wire.decode(
              "StreamChunk", ByteBuffer.wrap(first).position(Math.min(Wire.TOPIC, first.length)));
    } catch (CodecException e) {
      return Verdict.FORGED;
    }
    byte[] data = chunk.get("data", byte[].class);
    byte[] mac = chunk.get("hmac", byte[].class);
    Verdict verdict =
        mac.length == Wire.CHUNK_MAC
            ? judge(data, mac, () -> chunk.get("prevHmac", byte[].class))
            : Verdict.FORGED;
    if (verdict == Verdict.NEXT) {
      out.accept(Payloads.read(wire.decode("StreamPayload", data)));
    }
    return verdict;
  }

  /** Only our own head decides what is next. A message's link just tells a gap from a forgery. */
  private Verdict judge(byte[] data, byte[] mac, Supplier<byte[]> link) {
    long id = ByteBuffer.wrap(mac).getLong();
    if (seen.contains(id)) {
      return Verdict.REPEATED;
    }
    if (MessageDigest.isEqual(mac, mac(head, data, mac.length))) {
      head = mac;
      seen.add(id);
      if (seen.size() > REMEMBERED) {
        seen.remove(seen.iterator().next());
      }
      return Verdict.NEXT;
    }
    try {
      return MessageDigest.isEqual(mac, mac(link.get(), data, mac.length))
          ? Verdict.ASTRAY
          : Verdict.FORGED;
    } catch (CodecException e) {
      return Verdict.FORGED;
    }
  }

  private byte[] mac(byte[] previous, byte[] data, int length) {
    hmac.update(previous.length == 0 ? topicBytes : previous);
    return Arrays.copyOf(hmac.doFinal(data), length);
  }
}
