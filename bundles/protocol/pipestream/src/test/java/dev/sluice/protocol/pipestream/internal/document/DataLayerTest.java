package dev.sluice.protocol.pipestream.internal.document;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.codec.Codec;
import dev.sluice.api.codec.CodecException;
import dev.sluice.api.codec.Fields;
import dev.sluice.api.stream.Metadata;
import dev.sluice.codec.cbor.CborCodec;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class DataLayerTest {
  private final Codec cbor = new CborCodec();

  private Fields item(int layer, Map<String, String> attributes) {
    var item =
        new PipeDoc.Item(
            Metadata.named("a").withAttributes(attributes), ByteBuffer.allocate(1), null);
    byte[] bytes =
        cbor.encode(
            PipeDoc.TYPE,
            new PipeDoc(1, layer, Map.of(PipeDoc.DOC_ID, "d"), List.of(item)).fields());
    return cbor.decode(PipeDoc.TYPE, ByteBuffer.wrap(bytes))
        .list(DataLayer.BY_NUMBER.get(layer).key, Fields.class)
        .get(0);
  }

  /** The attributes that a receiver gets from the typed values alone. */
  private static Map<String, String> attributes(int layer, Fields item) {
    var document =
        new Fields()
            .put("doc-id", "d")
            .put("entity-id", 1)
            .put(
                DataLayer.BY_NUMBER.get(layer).key,
                List.of(item.put("metadata", new Fields()).put("layer", 0)));
    return PipeDoc.of(document).items().get(0).metadata().attributes();
  }

  @Test
  void semanticItemHoldsAnEmbeddingAnnotationsAndClasses() {
    var written =
        Map.of(
            "embedding",
            "0.5 -0.1",
            "annotations",
            "0 3 PERSON\n4 9 a place",
            "classifications",
            "news\nsport");
    Fields item = item(1, written);

    assertThat(item.list("embedding", Double.class)).containsExactly(0.5, (double) -0.1f);
    assertThat(item.list("annotations", Fields.class).get(1).asMap())
        .isEqualTo(Map.of("start", 4L, "end", 9L, "label", "a place"));
    assertThat(item.list("classifications", String.class)).containsExactly("news", "sport");
    assertThat(attributes(1, item)).isEqualTo(written);
  }

  @Test
  void parsedItemHoldsFieldsAndTables() {
    var written = Map.of("field.total", "12", "table.1", "a\tb\n1\\t2\t\\\\n", "table.2", "");
    Fields item = item(2, written);

    assertThat(item.get("fields", Fields.class).asTexts()).isEqualTo(Map.of("total", "12"));
    assertThat(item.list("tables", Fields.class).get(0).list("rows", Fields.class))
        .map(row -> row.list("cells", String.class))
        .containsExactly(List.of("a", "b"), List.of("1\t2", "\\n"));
    assertThat(attributes(2, item)).isEqualTo(written);
  }

  @Test
  void customItemNamesItsTypeAndABlobHoldsOnlyBytes() {
    var written = Map.of("type-url", "urn:invoice", "embedding", "1");

    assertThat(attributes(3, item(3, written))).isEqualTo(Map.of("type-url", "urn:invoice"));
    assertThat(item(0, written).asMap()).containsOnlyKeys("metadata", "layer", "data");
  }

  @Test
  void attributeOfAnotherFormTravelsAsMetadataAlone() {
    Fields item = item(1, Map.of("embedding", "0.5 none", "annotations", "9 4 backwards"));

    assertThat(item.asMap()).containsOnlyKeys("metadata", "layer", "data");
    assertThat(item.get("metadata", Fields.class).asTexts()).containsEntry("embedding", "0.5 none");
  }

  @Test
  void itemThatBreaksItsLayersSchemaIsRefused() {
    assertThatThrownBy(() -> attributes(1, item(1, Map.of()).put("embedding", List.of("x"))))
        .isInstanceOf(CodecException.class);
  }
}
