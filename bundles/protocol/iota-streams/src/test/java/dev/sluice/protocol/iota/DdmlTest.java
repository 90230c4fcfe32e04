package dev.sluice.protocol.iota;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.protocol.iota.ddml.Bytes;
import dev.sluice.protocol.iota.ddml.Commands;
import dev.sluice.protocol.iota.ddml.Ddml;
import dev.sluice.protocol.iota.ddml.DdmlException;
import dev.sluice.protocol.iota.ddml.Identity;
import dev.sluice.protocol.iota.ddml.Layout;
import dev.sluice.protocol.iota.ddml.Spongos;
import dev.sluice.protocol.iota.ddml.Type;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DdmlTest {
  private record Note(long number, List<String> tags, Bytes text) {}

  private final Ddml ddml = new Ddml(Shelf.CRYPTO);
  private final Identity writer = ddml.identity(ddml.hash(32, Bytes.utf8("writer")));
  private final Identity reader = ddml.identity(ddml.hash(32, Bytes.utf8("reader")));

  private Note note(Commands<Note> d) {
    long number = d.absorb(Type.U32, Note::number);
    d.external(d.seal(reader.publicKey(), note -> ddml.random(32))).commit();
    var note =
        new Note(
            number,
            d.repeated(8, tag -> tag.mask(Type.TEXT, text -> text), Note::tags),
            d.mask(Type.BYTES, Note::text));
    d.sign(writer.publicKey());
    return note;
  }

  @Property(seed = "7", tries = 50)
  void oneLayoutWrapsUnwrapsAndMeasures(
      @ForAll @IntRange int number, @ForAll @Size(max = 700) byte[] text) {
    var note = new Note(number, List.of("a", "ü"), Bytes.of(text));
    Ddml.Wrapped wrapped = ddml.as(writer).wrap(this::note, note);

    assertThat(wrapped.bytes().length()).isEqualTo(ddml.sizeOf(this::note, note));
    assertThat(ddml.as(reader).unwrap(this::note, wrapped.bytes()))
        .isEqualTo(new Ddml.Unwrapped<>(note, wrapped.linkState()));
    assertThatThrownBy(() -> ddml.as(writer).unwrap(this::note, wrapped.bytes()))
        .isInstanceOf(DdmlException.class);
  }

  @Property(seed = "168")
  void maskingInOneGoEqualsMaskingByteByByte(
      @ForAll @IntRange(max = 170) int offset, @ForAll @IntRange(max = 600) int length) {
    Spongos whole = ddml.spongos().absorb(Bytes.utf8("key")).commit().absorb(ddml.hash(offset));
    Spongos single = whole.fork();
    Spongos back = whole.fork();
    Bytes plain = ddml.hash(length, Bytes.utf8("plain"));

    Bytes masked = whole.encrypt(plain);

    for (int i = 0; i < length; i++) {
      assertThat(single.encrypt(plain.slice(i, i + 1))).isEqualTo(masked.slice(i, i + 1));
    }
    assertThat(back.decrypt(masked)).isEqualTo(plain);
    assertThat(whole.linkState()).isEqualTo(single.linkState()).isEqualTo(back.linkState());
  }

  /** Too large, negative, too wide, overlong twice, and trailing bytes. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "047fffffff00",
        "08ffffffffffffffff",
        "09000000000000000001",
        "020001aa",
        "0100",
        "0101aa00"
      })
  void sizesAreCheckedBeforeAnythingIsAllocated(String hex) {
    Layout<Bytes> layout = d -> d.absorb(Type.BYTES, bytes -> bytes);
    assertThatThrownBy(() -> ddml.unwrap(layout, Bytes.fromHex(hex)))
        .isInstanceOf(DdmlException.class);
  }
}
