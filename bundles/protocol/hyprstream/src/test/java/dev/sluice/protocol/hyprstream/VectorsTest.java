package dev.sluice.protocol.hyprstream;

import static dev.sluice.protocol.hyprstream.Rig.CRYPTO;
import static dev.sluice.protocol.hyprstream.Rig.WIRE;
import static dev.sluice.protocol.hyprstream.Rig.bytes;
import static dev.sluice.protocol.hyprstream.Rig.vectors;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.codec.Fields;
import dev.sluice.protocol.hyprstream.internal.wire.Chain;
import dev.sluice.protocol.hyprstream.internal.wire.Chain.Verdict;
import dev.sluice.protocol.hyprstream.internal.wire.Payloads;
import dev.sluice.protocol.hyprstream.internal.wire.Signer;
import dev.sluice.protocol.hyprstream.internal.wire.Wire;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class VectorsTest {
  private static final Fields DERIVATION = vectors("key_derivation");
  private static final StreamKeys KEYS =
      new StreamKeys(
          DERIVATION.get("topic", String.class), DERIVATION.get("mac_key", String.class));
  private final Chain writer = new Chain(WIRE, CRYPTO, KEYS);
  private final Chain reader = new Chain(WIRE, CRYPTO, KEYS);
  private final List<StreamPayload> read = new ArrayList<>();

  @Test
  void bothEndsDeriveTheSameKeysAndRefuseBadOnes() {
    var client = new EphemeralKey(CRYPTO, bytes(DERIVATION, "client_wide"));
    var server = new EphemeralKey(CRYPTO, bytes(DERIVATION, "server_wide"));
    assertThat(client.publicKey()).isEqualTo(DERIVATION.get("client_public", String.class));
    assertThat(server.publicKey()).isEqualTo(DERIVATION.get("server_public", String.class));
    assertThat(client.agree(server.publicKey()))
        .isEqualTo(server.agree(client.publicKey()))
        .isEqualTo(KEYS);
    var refused = new ArrayList<>(DERIVATION.list("invalid_public_keys", String.class));
    refused.add(DERIVATION.get("identity_public_key_to_reject", String.class));
    refused.add(client.publicKey());
    refused.forEach(
        key ->
            assertThatThrownBy(() -> client.agree(key))
                .isInstanceOf(IllegalArgumentException.class));
  }

  @Test
  void registrationsAreReproduced() {
    Fields all = vectors("registration");
    var signer = new Signer(CRYPTO, all.get("signer_seed", String.class));
    assertThat(all.list("cases", Fields.class))
        .hasSize(6)
        .allSatisfy(
            sample -> {
              Fields envelope =
                  WIRE.decode("SignedEnvelope", bytes(sample, "frame"))
                      .get("envelope", Fields.class);
              assertThat(WIRE.encode("StreamRegister", sample.get("register_fields", Fields.class)))
                  .isEqualTo(bytes(sample, "register_bytes"));
              assertThat(WIRE.canonical(envelope)).isEqualTo(bytes(sample, "signed_bytes"));
              assertThat(WIRE.sign(envelope, signer)).isEqualTo(bytes(sample, "frame"));
            });
  }

  @Test
  void chunksAreReproduced() {
    List<Fields> chunks = vectors("chunk_chain").list("chunks", Fields.class);
    for (Fields chunk : chunks) {
      StreamPayload payload = Payloads.read(chunk.get("payload_fields", Fields.class));
      assertThat(writer.chunk(payload)).containsExactly(bytes(chunk, "push_frame"));
      assertThat(reader.accept(List.of(bytes(chunk, "xpub_frame")), read::add))
          .isEqualTo(Verdict.NEXT);
      assertThat(read).endsWith(payload);
    }
    Fields scattered = WIRE.decode("StreamChunk", bytes(chunks.get(1), "push_frame_multi_segment"));
    assertThat(WIRE.encode("StreamChunk", scattered)).isEqualTo(bytes(chunks.get(1), "push_frame"));
  }

  @Test
  void chainThatStartsFromARequestIdIsNotAccepted() {
    Fields chain = vectors("chunk_chain");
    Fields chunk =
        WIRE.decode("StreamChunk", bytes(chain.list("chunks", Fields.class).get(0), "push_frame"));
    chunk.put(
        "hmac",
        HexFormat.of()
            .parseHex(
                chain.get("request_id_variant", Fields.class).list("hmacs", String.class).get(0)));
    assertThat(
            reader.accept(
                List.of(Wire.join(KEYS.topic().getBytes(UTF_8), WIRE.encode("StreamChunk", chunk))),
                read::add))
        .isEqualTo(Verdict.FORGED);
  }

  @ParameterizedTest
  @ValueSource(strings = {"blocks", "error_ending", "complete_ending"})
  void blocksAreReproduced(String ending) {
    Fields chain = vectors("block_chain");
    var blocks = new ArrayList<>(chain.list("blocks", Fields.class));
    if (!ending.equals("blocks")) {
      blocks.set(2, chain.get(ending, Fields.class).get("block", Fields.class));
    }
    for (Fields block : blocks) {
      List<StreamPayload> payloads =
          block.get("fields", Fields.class).list("payloads", Fields.class).stream()
              .map(fields -> Payloads.read(fields.put("heartbeat", true)))
              .toList();
      read.clear();
      assertThat(writer.block(payloads)).containsExactlyElementsOf(frames(block));
      assertThat(reader.accept(frames(block), read::add)).isEqualTo(Verdict.NEXT);
      assertThat(read).isEqualTo(payloads);
    }
  }

  @Test
  void firstBlockMayLinkToTheDecodedTopic() {
    Fields block =
        vectors("block_chain")
            .get("decoded_prefix_variant", Fields.class)
            .get("block", Fields.class);
    assertThat(reader.accept(frames(block), read::add)).isEqualTo(Verdict.NEXT);
  }

  @ParameterizedTest
  @ValueSource(strings = {"chunk", "block"})
  void resumesAreReproduced(String kind) {
    Fields resume = vectors("resume").get(kind, Fields.class);
    assertThat(
            WIRE.resume(KEYS.topic(), bytes(resume.get("fields", Fields.class), "resumeFromHmac")))
        .isEqualTo(bytes(resume, "frame"));
  }

  @Property(seed = "6", tries = 300)
  void whateverIsDoneToMessagesOnlyAPrefixIsHandedOn(@ForAll long seed, @ForAll boolean blocks) {
    var random = new Random(seed);
    var sender = new Chain(WIRE, CRYPTO, KEYS);
    var receiver = new Chain(WIRE, CRYPTO, KEYS);
    List<StreamPayload> sent =
        IntStream.range(0, 8)
            .<StreamPayload>mapToObj(i -> new StreamPayload.Token("", "t" + i))
            .toList();
    var messages = new ArrayList<List<byte[]>>();
    sent.forEach(
        token ->
            messages.add(
                blocks
                    ? sender.block(List.of(token))
                    : List.of(Wire.join(new byte[64], sender.chunk(token).get(0)))));
    int at = random.nextInt(7);
    switch (random.nextInt(4)) {
      case 0 -> messages.remove(at);
      case 1 -> Collections.swap(messages, at, at + 1);
      case 2 -> messages.add(at, messages.get(random.nextInt(8)));
      default -> {
        byte[] frame = messages.get(at).get(blocks ? 1 : 0);
        frame[random.nextInt(frame.length)] ^= (byte) (1 << random.nextInt(8));
      }
    }
    var got = new ArrayList<StreamPayload>();
    messages.forEach(frames -> receiver.accept(frames, got::add));
    assertThat(got).hasSizeGreaterThanOrEqualTo(at).isEqualTo(sent.subList(0, got.size()));
  }

  private static List<byte[]> frames(Fields block) {
    return block.list("frames", String.class).stream().map(HexFormat.of()::parseHex).toList();
  }
}
