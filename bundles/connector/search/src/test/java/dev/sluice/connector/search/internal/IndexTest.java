package dev.sluice.connector.search.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.endpoint.DocumentSink;
import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Origin;
import dev.sluice.api.stream.StreamPipe;
import dev.sluice.codec.json.JsonCodec;
import dev.sluice.kit.Attribute;
import dev.sluice.kit.Embedding;
import dev.sluice.step.basic.internal.Decoding;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class IndexTest {
  private final IndexConnector connector = new IndexConnector();
  @TempDir Path base;

  @BeforeEach
  void giveDecoder() {
    connector.decoder = new Decoding();
    connector.json = new JsonCodec();
  }

  private Options options(Endpoint endpoint) {
    return Options.parse(connector.options(), endpoint.query(), base);
  }

  private void change(Function<DocumentSink, CompletableFuture<Void>> change) throws IOException {
    Endpoint endpoint = Endpoint.parse("index:my%20index%3F", base);
    try (Sink sink = connector.sink(endpoint, options(endpoint), Sink.Mode.MANY)) {
      Async.await(change.apply((DocumentSink) sink));
    }
  }

  private void write(ByteStream stream) throws IOException {
    change(sink -> sink.write(stream));
  }

  private void write(String name, String text) throws IOException {
    write(ByteStreams.of(Metadata.named(name), text.getBytes(UTF_8)));
  }

  private void sql(String... statements) throws IOException {
    Path folder = Files.createDirectories(base.resolve("my index?"));
    try (var database = new Database(folder.resolve(Index.FILE))) {
      Stream.of(statements).forEach(database::execute);
    }
  }

  private void page(int number, byte[] text) throws IOException {
    write(
        ByteStreams.of(
            Metadata.named("x").withAttributes(Map.of("document", "a.pdf", "page", "" + number)),
            text));
  }

  private String search(String words) throws IOException {
    return query("q=" + words);
  }

  private String query(String keys) throws IOException {
    Endpoint endpoint = Endpoint.parse("index:my%20index%3F?" + keys, base);
    var hits = new CompletableFuture<byte[]>();
    connector
        .source(endpoint, options(endpoint), Source.Mode.ONCE)
        .start(stream -> ByteStreams.readAll(stream, 9999).thenAccept(hits::complete));
    return new String(hits.join(), UTF_8);
  }

  @Test
  void hitNamesDocumentAndPageAndAPageWrittenAgainAppearsOnce() throws IOException {
    page(1, "old words".getBytes(UTF_8));
    page(1, "The Café\r\nopens".getBytes(java.nio.charset.StandardCharsets.UTF_16));
    page(2, "it opens the cafe".getBytes(UTF_8));
    assertThat(search("\"cafe opens\"")).isEqualTo("a.pdf, page 1: The [Café opens]\n");
    assertThat(search("CAF* opens")).hasLineCount(2);
    assertThat(search("old")).isEmpty();
    assertThat(search("a:b NOT ( \" * -")).isEmpty();
  }

  @Test
  void failedOrBinaryStreamAddsNothing() throws IOException {
    var cut = new StreamPipe(Metadata.named("cut"), 99);
    cut.write(UTF_8.encode("half"));
    cut.fail(new IOException("cut"));
    assertThatThrownBy(() -> write(cut.stream())).hasMessage("cut");
    assertThatThrownBy(() -> page(1, new byte[] {'h', 'a', 'l', 'f', 0, -1}))
        .hasMessageContaining("not text");
    assertThatThrownBy(() -> write("a.pdf", "%PDF-1.4 half")).hasMessageContaining("a PDF");
    assertThatThrownBy(() -> write("long", "half ".repeat(1 << 20)))
        .hasMessageContaining("split:passages");
    assertThat(search("half")).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "東京都の天気は晴れです, 天気, 東京都の[天気]は晴れです",
    "数据处理很重要, 数据, [数据]处理很重要",
    "用Java写, java, 用[Java]写",
    "서울에서 만나요, 서울, [서울]에서 만나요",
    "ﾃﾞｰﾀﾍﾞｰｽ, データ, [ﾃﾞｰﾀ]ﾍﾞｰｽ",
    "ภาษาไทย, ไทย, ภาษา[ไทย]",
    "ﬁnance, finance, [ﬁnance]",
    "Łódź, LODZ, [Łódź]",
    "lodz, Łódź, [lodz]",
    "Ελλάδα, ελλαδα, [Ελλάδα]",
    "ΟΔΟΣ, οδός, [ΟΔΟΣ]",
    "Straße, STRASSE, [Straße]",
    "İstanbul, istanbul, [İstanbul]",
    "cœur, coeu*, [cœur]",
    "हिन्दी भाषा, हिन्दी, [हिन्दी] भाषा",
    "de\u00ADlivery, delivery, [de\u00ADlivery]",
    "cafe\u0301s, cafés, [cafe\u0301s]",
    "an e-mail., e-mail, an [e-mail]."
  })
  void wordIsFoundHoweverItIsSpeltAndShownAsWritten(String text, String word, String excerpt)
      throws IOException {
    write("a", text);
    assertThat(search(word)).isEqualTo("a: " + excerpt + "\n");
  }

  @ParameterizedTest
  @CsvSource({"東京, 京東", "かき, がき", "мой, мои", "finance, fin"})
  void anotherWordIsNotFound(String text, String word) throws IOException {
    write("a", text);
    assertThat(search(word)).isEmpty();
  }

  @Test
  void excerptIsWhereMostOfTheWordsAre() throws IOException {
    write("a", "otter " + "x ".repeat(50) + "otter and stoat" + " y".repeat(50));
    assertThat(search("stoat otter"))
        .isEqualTo("a: ...x x x x x x [otter] and [stoat] y y y y y y y...\n");
  }

  @Test
  void textInALegacyEncodingIsRead() throws IOException {
    page(1, "Le café de la gare est fermé à côté du marché.\n".getBytes(ISO_8859_1));
    assertThat(search("cote")).contains("[côté]");
  }

  @Test
  void whatADocumentNoLongerHasGoes() throws IOException {
    page(1, "otter".getBytes(UTF_8));
    page(2, "badger".getBytes(UTF_8));
    write("b.txt", "badger");
    change(sink -> sink.keepOnly(Map.of("a.pdf", Set.of(new Origin.Place(1, 0)))));
    assertThat(search("otter")).hasLineCount(1);
    assertThat(search("badger")).isEqualTo("b.txt: [badger]\n");
  }

  @Test
  void renamedDocumentReplacesTheOneOfThatName() throws IOException {
    page(1, "otter".getBytes(UTF_8));
    write("jan.zip/a.pdf", "old otter");
    change(sink -> sink.rename("a.pdf", "jan.zip/a.pdf"));
    change(sink -> sink.rename("a.pdf", "jan.zip/a.pdf"));
    assertThat(search("otter")).isEqualTo("jan.zip/a.pdf, page 1: [otter]\n");
  }

  @Test
  void hitCanBeNamedByItsOrigin() throws IOException {
    Metadata entry = Metadata.named("a.txt").withAttribute(Origin.PATH, "jan.zip/a.txt");
    write(ByteStreams.of(entry, "otter".getBytes(UTF_8)));
    assertThat(search("otter&origin=true")).isEqualTo("jan.zip/a.txt: [otter]\n");
  }

  @Test
  void firstVersionMigratesAndItsTextsGainTheNewWords() throws IOException {
    sql(
        "CREATE TABLE place (id INTEGER PRIMARY KEY, document TEXT NOT NULL, page INTEGER NOT NULL,"
            + " passage INTEGER NOT NULL, UNIQUE (document, page, passage))",
        "CREATE VIRTUAL TABLE words USING fts5 (text, tokenize = 'unicode61 remove_diacritics 2')",
        "INSERT INTO place VALUES (4, 'a.pdf', 1, 0), (9, 'b.txt', 0, 2)",
        "INSERT INTO words (rowid, text) VALUES (4, '東京都 otter'), (9, 'Łódź')",
        "PRAGMA user_version = 1");
    assertThat(search("東京")).isEqualTo("a.pdf, page 1: [東京]都 otter\n");
    page(1, "stoat".getBytes(UTF_8));
    assertThat(search("otter")).isEmpty();
    assertThat(search("lodz")).isEqualTo("b.txt, passage 2: [Łódź]\n");
  }

  @Test
  void laterVersionIsRefused() throws IOException {
    sql("PRAGMA user_version = 4");
    assertThatThrownBy(() -> search("otter")).hasMessageContaining("a later Sluice");
  }

  @Test
  void secondVersionMigratesAndAnswersAQuestionByItsWords() throws IOException {
    sql(
        "CREATE TABLE place (id INTEGER PRIMARY KEY, document TEXT NOT NULL, page INTEGER NOT NULL,"
            + " passage INTEGER NOT NULL, UNIQUE (document, page, passage))",
        "CREATE TABLE entry (id INTEGER PRIMARY KEY, origin TEXT NOT NULL, text TEXT NOT NULL)",
        "CREATE VIRTUAL TABLE terms USING fts5 (text, tokenize = 'ascii', content = '', contentless_delete = 1)",
        "CREATE TRIGGER forget AFTER DELETE ON place BEGIN"
            + " DELETE FROM entry WHERE id = old.id; DELETE FROM terms WHERE rowid = old.id; END",
        "INSERT INTO place VALUES (4, 'a.txt', 0, 0)",
        "INSERT INTO entry VALUES (4, 'a.txt', 'cancelled orders')",
        "INSERT INTO terms (rowid, text) VALUES (4, 'cancelled orders')",
        "PRAGMA user_version = 2");
    assertThat(query("ask=how do I cancel an order, please?"))
        .isEqualTo("a.txt: cancelled orders\n");
    assertThat(search("order")).isEmpty();
    write(from("/kb", "a.txt", "new orders"));
    assertThat(search("orders")).isEqualTo("a.txt: new [orders]\n");
  }

  @Test
  void documentsOfOneNameFromTwoSourcesAreBothKept() throws IOException {
    write(from("/a", "readme.txt", "otter one"));
    write(from("/b", "readme.txt", "otter two"));
    write(from("/a", "readme.txt", "otter three"));
    assertThat(search("otter").lines())
        .containsExactlyInAnyOrder("readme.txt: [otter] two", "readme.txt: [otter] three");
  }

  @Test
  void vectorsOfAnotherModelOrSizeAreRefusedAndLeaveNothing() throws IOException {
    write(embedded("a", new Embedding("small", new float[] {1, 0})));
    for (Embedding other :
        List.of(
            new Embedding("large", new float[] {1, 0}),
            new Embedding("small", new float[] {1, 0, 0}))) {
      assertThatThrownBy(() -> write(embedded("b", other)))
          .isInstanceOf(ConfigurationException.class)
          .hasMessageContaining("the model small (2 numbers)");
    }
    assertThat(query("json&q=otter"))
        .hasLineCount(1)
        .startsWith("{\"text\":\"otter\",\"document\":\"a\",\"origin\":\"a\",\"score\":");
  }

  private static ByteStream from(String source, String name, String text) {
    return ByteStreams.of(Attribute.SOURCE.set(Metadata.named(name), source), text.getBytes(UTF_8));
  }

  private static ByteStream embedded(String name, Embedding embedding) {
    return ByteStreams.of(embedding.addTo(Metadata.named(name)), "otter".getBytes(UTF_8));
  }
}
