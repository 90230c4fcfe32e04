package dev.sluice.codec.capnp.internal;

import static java.util.Objects.requireNonNull;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** Where a struct keeps its fields. A union's 16-bit tag is at byte 0. */
public record Layout(int dataWords, int pointers, List<Field> fields) {
  static final int NO_TAG = -1;

  /** What a field holds. */
  enum Kind {
    VOID,
    BOOL,
    UINT32,
    INT64,
    FLOAT32,
    TEXT,
    DATA,
    STRUCT,
    STRUCTS
  }

  /**
   * One field.
   *
   * @param at a byte of the data section, or a pointer slot
   * @param optional whether a null pointer or empty data is absent rather than empty
   */
  record Field(String name, Kind kind, int at, int tag, boolean optional, @Nullable Layout nested) {
    Field when(int unionTag) {
      return new Field(name, kind, at, unionTag, optional, nested);
    }

    Field orAbsent() {
      return new Field(name, kind, at, tag, true, nested);
    }

    boolean isPointer() {
      return switch (kind) {
        case TEXT, DATA, STRUCT, STRUCTS -> true;
        default -> false;
      };
    }

    Layout struct() {
      return requireNonNull(nested);
    }
  }
}
