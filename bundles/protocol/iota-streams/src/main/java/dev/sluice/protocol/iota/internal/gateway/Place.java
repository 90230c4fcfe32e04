package dev.sluice.protocol.iota.internal.gateway;

import dev.sluice.api.stream.StreamException;
import dev.sluice.kit.file.Durable;
import dev.sluice.protocol.iota.ddml.Bytes;
import dev.sluice.protocol.iota.ddml.Commands;
import dev.sluice.protocol.iota.ddml.Ddml;
import dev.sluice.protocol.iota.ddml.DdmlException;
import dev.sluice.protocol.iota.ddml.Type;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/**
 * How far a source has delivered.
 *
 * @param bookmark a position from before every unfinished stream; empty for the channel's start
 * @param delivered the streams past it that were delivered all the same
 */
record Place(Bytes bookmark, List<Bytes> delivered) {
  static final int MAX_DELIVERED = 4096;
  static final Place START = new Place(Bytes.EMPTY, List.of());
  private static final long VERSION = 1;

  static Place load(Ddml ddml, Path file) throws IOException {
    try {
      return Durable.read(file)
          .map(saved -> ddml.unwrap(Place::layout, Bytes.of(saved)).message())
          .orElse(START);
    } catch (DdmlException e) {
      throw StreamException.in("cannot use the bookmark " + file, e);
    }
  }

  void save(Ddml ddml, Path file) throws IOException {
    Durable.replace(file, ddml.wrap(Place::layout, this).bytes().asBuffer());
  }

  Place with(Bytes stream) {
    return new Place(bookmark, Stream.concat(delivered.stream(), Stream.of(stream)).toList());
  }

  private static Place layout(Commands<Place> ddml) {
    ddml.guard(
        ddml.skip(Type.U8, place -> VERSION) == VERSION,
        "it is another file, or of a later version of Sluice");
    return new Place(
        ddml.skip(Type.BYTES, Place::bookmark),
        ddml.repeated(
            2 * MAX_DELIVERED, id -> id.skip(Type.BYTES, bytes -> bytes), Place::delivered));
  }
}
