package dev.sluice.protocol.iota.ddml;

import org.jspecify.annotations.Nullable;

/** One run over a message's bytes, and the Spongos that follows it. */
final class Pass {
  enum Direction {
    SIZE_OF,
    WRAP,
    UNWRAP
  }

  enum Command {
    ABSORB,
    MASK,
    SKIP
  }

  final Ddml ddml;
  final Direction direction;
  Spongos spongos;
  private final byte[] wire;
  private int position;

  Pass(Ddml ddml, Direction direction, byte[] wire) {
    this.ddml = ddml;
    this.direction = direction;
    this.wire = wire;
    spongos = ddml.spongos();
  }

  int position() {
    return position;
  }

  int remaining() {
    return direction == Direction.UNWRAP ? wire.length - position : 0;
  }

  /** Writes a value, or reads one if there is none. */
  Bytes bytes(Command command, @Nullable Bytes value, long length) {
    if (value == null) {
      return new Bytes(read(command, length));
    }
    if (value.length() != length) {
      throw new DdmlException("a field of %d bytes was given %d".formatted(length, value.length()));
    }
    write(command, value.array);
    return value;
  }

  long number(Command command, long value, int width) {
    if (direction == Direction.UNWRAP) {
      long number = 0;
      for (byte digit : read(command, width)) {
        number = (number << Byte.SIZE) | (digit & 0xFF);
      }
      return number;
    }
    if (width < Long.BYTES && value >>> (width * Byte.SIZE) != 0) {
      throw new DdmlException("%d does not fit %d bytes".formatted(value, width));
    }
    var digits = new byte[width];
    for (int i = 0; i < width; i++) {
      digits[width - 1 - i] = (byte) (value >>> (i * Byte.SIZE));
    }
    write(command, digits);
    return value;
  }

  private void write(Command command, byte[] value) {
    if (direction == Direction.WRAP) {
      move(command, value, 0, wire, position, value.length);
    }
    position = Math.addExact(position, value.length);
  }

  private byte[] read(Command command, long length) {
    if (length > remaining()) {
      throw new DdmlException("the message ends inside a field");
    }
    var value = new byte[(int) length];
    move(command, wire, position, value, 0, value.length);
    position += value.length;
    return value;
  }

  private void move(Command command, byte[] in, int from, byte[] out, int to, int length) {
    if (command == Command.MASK) {
      spongos.mask(direction == Direction.WRAP, in, from, out, to, length);
      return;
    }
    System.arraycopy(in, from, out, to, length);
    if (command == Command.ABSORB) {
      spongos.absorb(in, from, length);
    }
  }
}
