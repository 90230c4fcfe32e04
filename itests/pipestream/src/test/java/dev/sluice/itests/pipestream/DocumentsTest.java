package dev.sluice.itests.pipestream;

import static dev.sluice.itests.pipestream.peer.Cbor.map;
import static dev.sluice.itests.support.Samples.pdf;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.itests.pipestream.peer.Cbor;
import dev.sluice.itests.pipestream.peer.PlainPeer;
import dev.sluice.itests.pipestream.peer.Wire;
import dev.sluice.itests.support.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import javax.crypto.Cipher;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.Test;

class DocumentsTest extends InScratchFolder {
  private static final String PIPE_DOC = "application/vnd.pipestream.doc+cbor";

  @Test
  void archiveGivesItsPagesInOrderAndTheIndexNamesDocumentAndPage() throws IOException {
    try (var zip = new ZipOutputStream(Files.newOutputStream(folder.resolve("docs.zip")))) {
      for (var file :
          new TreeMap<>(
                  Map.of("a.pdf", pdf("one", "two"), "bad.pdf", noise(99), "c.pdf", pdf("three")))
              .entrySet()) {
        zip.putNextEntry(new ZipEntry(file.getKey()).setLastModifiedTime(FileTime.fromMillis(0)));
        zip.write(file.getValue());
      }
    }
    String workers = " --workers " + sluice.warmWorker().address();
    assertThat(
            call("pipe docs.zip split:zip split:pages text join join out.txt" + workers)
                .expectExit(1)
                .messages())
        .contains("bad.pdf");
    assertNoOutput();
    Run lenient =
        call("pipe docs.zip split:zip split:pages text join join - --policy lenient" + workers)
            .expectExit(3);
    assertThat(lenient.output()).isEqualTo("one\ntwo\nthree\n");
    assertThat(lenient.messages())
        .containsOnlyOnce("missing from")
        .contains("missing from docs.zip: bad.pdf");
    call("pipe docs.zip split:zip split:pages text index:idx --policy lenient" + workers)
        .expectExit(3);
    assertThat(call("search idx TWO").expectExit(0).output()).isEqualTo("a.pdf, page 2: [two]\n");
  }

  @Test
  void storedObjectsAreEncryptedUnderRotatingKeysAndTheirNamesSealed() throws IOException {
    byte[] text = write("secret.txt", lines(50_000));
    call("keys").expectExit(0);
    Stream.of("1", "2")
        .forEach(
            id ->
                sluice
                    .shell(
                        "mkdir -p home/keys/storage; printf %064d "
                            + id
                            + " > home/keys/storage/k"
                            + id
                            + ".key")
                    .finish());
    write(
        "gateway.yaml",
        """
        services: {pipestream: {listen: "127.0.0.1:0", storage: blobs}}
        routes: {take: {from: "pipestream:default", to: got/}}
        """
            .getBytes(UTF_8));
    String address = begin("run gateway.yaml").awaitMessage("ready").address();
    for (String key : List.of("k1", "k2&format=protobuf")) {
      call("pipe secret.txt pipestream://"
              + address
              + "?storage=blobs&metadata=sealed&owner=me&key-id="
              + key)
          .expectExit(0);
      assertThat(folder.resolve("got/secret.txt")).hasBinaryContent(text);
      Files.delete(folder.resolve("got/secret.txt"));
    }
    try (Stream<Path> blobs = Files.list(folder.resolve("blobs"))) {
      assertThat(blobs)
          .hasSize(2)
          .allSatisfy(
              blob ->
                  assertThat(blob)
                      .hasSize(text.length + 16)
                      .content(java.nio.charset.StandardCharsets.ISO_8859_1)
                      .doesNotContain("line 1"));
    }
  }

  @Test
  void plainPeerGetsAPipeDocWithItsEntityIdAndNoName() throws Exception {
    write("secret.txt", lines(1));
    Path keys = sluice.home().resolve("keys");
    new dev.sluice.crypto.bouncycastle.PrivateAuthority().identity(keys);
    try (PlainPeer peer = PlainPeer.listen(keys, Wire.capabilities(0))) {
      begin(
          "pipe secret.txt pipestream://"
              + peer.address()
              + "?owner=me&metadata=opaque&format=protobuf");
      PlainPeer.Entity entity = peer.entities.take();
      assertThat(entity.header().get("content-type")).isEqualTo(PIPE_DOC);
      Map<?, ?> document = Cbor.decode(entity.payload().array());
      byte[] offer = peer.awaitFrame(0x80);
      assertThat(
              Cbor.decode(Arrays.copyOfRange(offer, 1, offer.length)).get("serialization-format"))
          .isEqualTo(1L);
      assertThat(document.get("entity-id")).isEqualTo(entity.number("entity-id"));
      assertThat(document.get("ownership")).isEqualTo(Map.of("owner-id", "me"));
      assertThat(entity.header() + " " + document)
          .contains("blob-bag")
          .doesNotContain("secret", "text/plain");
    }
  }

  @Test
  void sealedNamesAndKeysAreNotOnTheWire() throws Exception {
    write("secret.txt", lines(1));
    Path keys = sluice.home().resolve("keys");
    new dev.sluice.crypto.bouncycastle.PrivateAuthority().identity(keys);
    byte[] key = noise(32);
    Files.writeString(
        Files.createDirectories(keys.resolve("storage")).resolve("k.key"),
        HexFormat.of().formatHex(key));
    try (PlainPeer peer = PlainPeer.listen(keys, Wire.capabilities(0))) {
      begin(
          "pipe secret.txt pipestream://"
              + peer.address()
              + "?storage=blobs&metadata=sealed&key-id=k");

      PlainPeer.Entity entity = peer.entities.take();
      var item =
          (Map<?, ?>) ((List<?>) Cbor.decode(entity.payload().array()).get("blob-bag")).get(0);
      var encryption = (Map<?, ?>) ((Map<?, ?>) item.get("storage-ref")).get("encryption");
      Cipher unwrap = Cipher.getInstance("AESWrap");
      unwrap.init(Cipher.UNWRAP_MODE, new SecretKeySpec(key, "AES"));
      byte[] dataKey =
          unwrap
              .unwrap((byte[]) encryption.get("wrapped-key"), "AES", Cipher.SECRET_KEY)
              .getEncoded();
      var wire =
          new StringBuilder(entity.header() + new String(entity.payload().array(), ISO_8859_1));
      for (Map<?, ?> holder : List.of(entity.header(), item)) {
        if (((Map<?, ?>) holder.get("metadata")).get("sealed-metadata") instanceof String sealed) {
          wire.append(new String(Base64.getDecoder().decode(sealed), ISO_8859_1));
        }
      }
      assertThat(wire)
          .doesNotContain(
              "secret",
              "text/plain",
              HexFormat.of().formatHex(key),
              new String(key, ISO_8859_1),
              new String(dataKey, ISO_8859_1));
    }
  }

  @Test
  void plainPeersPipeDocsAreUnpackedInEachLayerUnlessTheyLieOrPointElsewhere() throws Exception {
    write("private", lines(1));
    write(
        "gateway.yaml",
        """
        services: {pipestream: {listen: "127.0.0.1:0", storage: blobs}}
        routes: {take: {from: "pipestream:default", to: got/}}
        """
            .getBytes(UTF_8));
    try (PlainPeer peer =
        PlainPeer.connect(
            begin("run gateway.yaml").awaitMessage("ready").address(),
            sluice.home().resolve("keys"))) {
      peer.negotiate(Wire.capabilities(0));
      long id = 0;
      for (String layer : List.of("blob-bag", "semantic-layer", "parsed-data", "custom-entity")) {
        send(
            peer,
            ++id,
            id,
            id - 1,
            layer,
            map("metadata", map("name", layer), "data", layer.getBytes(UTF_8)));
        peer.awaitStatus(Wire.COMPLETE, 0, id);
        assertThat(folder.resolve("got/" + layer)).hasContent(layer);
      }
      send(peer, 5, 99, 0, "blob-bag", map("data", new byte[1]));
      send(
          peer,
          6,
          6,
          0,
          "blob-bag",
          map("storage-ref", map("provider", "file", "bucket", "blobs", "key", "../private")));
      send(peer, 7, 7, 1, "parsed-data", map("data", new byte[1]));
      LongStream.of(5, 6, 7).forEach(refused -> peer.awaitStatus(Wire.FAILED, 0, refused));
    }
  }

  @Test
  void listenerAgreesOnProtobufAndReadsAHeaderInIt() throws Exception {
    Run listener = begin("pipe pipestream://127.0.0.1:0/default -").awaitMessage("ready");
    try (PlainPeer peer = PlainPeer.connect(listener.address(), sluice.home().resolve("keys"))) {
      assertThat(
              peer.negotiate(Wire.capabilities(0, "serialization-format", 1))
                  .get("serialization-format"))
          .isEqualTo(1L);
      // Field 1, the entity's id, is 1. Field 6, the payload's length, is 2.
      peer.stream(new byte[] {0, 0, 0, 4, 1 << 3, 1, 6 << 3, 2, 'h', 'i'});

      peer.awaitStatus(Wire.COMPLETE, 0, 1);
    }
    assertThat(listener.expectExit(0).output()).isEqualTo("hi");
  }

  private static void send(
      PlainPeer peer,
      long id,
      long stated,
      long headerLayer,
      String layer,
      Map<String, Object> item) {
    peer.stream(
        Wire.entity(
            id,
            Cbor.encode(map("doc-id", "d", "entity-id", stated, layer, List.of(item))),
            "layer",
            headerLayer,
            "content-type",
            PIPE_DOC));
  }
}
