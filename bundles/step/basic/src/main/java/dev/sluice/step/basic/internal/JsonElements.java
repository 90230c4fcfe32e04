package dev.sluice.step.basic.internal;

import dev.sluice.api.stream.StreamException;
import java.nio.ByteBuffer;
import java.util.BitSet;

/**
 * Turns one JSON array (RFC 8259) into a line for each element. Only the white space between tokens
 * goes, so numbers and escapes stay as they were written. It checks the whole grammar, but takes
 * any word as a number or literal, since Python writes NaN.
 */
final class JsonElements implements Converter {
  private static final int MAX_DEPTH = 10_000;

  /** What may come next. */
  private enum State {
    ARRAY,
    VALUE_OR_END,
    VALUE,
    KEY_OR_END,
    KEY,
    COLON,
    COMMA_OR_END,
    NOTHING,
    IN_STRING,
    IN_ESCAPE,
    IN_WORD
  }

  private final long maxRecord;
  private final ByteBuffer work = ByteBuffer.allocate(PIECE);

  /** For each open bracket, whether it is an object's. */
  private final BitSet objects = new BitSet();

  private State state = State.ARRAY;
  private State afterString = State.COMMA_OR_END;
  private int depth;
  private long line = 1;
  private long elements;
  private long length;

  JsonElements(long maxRecord) {
    this.maxRecord = maxRecord;
  }

  @Override
  public ByteBuffer convert(ByteBuffer input, boolean last) {
    while (input.hasRemaining() && work.remaining() > 1) {
      take(input.get());
    }
    if (last && state != State.NOTHING) {
      throw new StreamException(
          state == State.ARRAY
              ? "it is empty, and no JSON array"
              : "its JSON array is cut off in element " + (elements + 1));
    }
    return Converter.drain(work);
  }

  private void take(byte next) {
    if (state == State.IN_STRING || state == State.IN_ESCAPE) {
      require(next < 0 || next >= ' ', "a string holds a line break or another control character");
      put(next);
      if (state == State.IN_STRING && next == '"') {
        state = afterString;
        endIfElement();
      } else {
        state = state == State.IN_STRING && next == '\\' ? State.IN_ESCAPE : State.IN_STRING;
      }
      return;
    }
    if (state == State.IN_WORD && !isOfAWord(next)) {
      state = State.COMMA_OR_END;
      endIfElement();
    }
    if (next == ' ' || next == '\n' || next == '\r' || next == '\t') {
      line += next == '\n' ? 1 : 0;
    } else {
      token(next);
    }
  }

  private void token(byte next) {
    boolean inObject = objects.get(depth);
    boolean mayEnd =
        state == State.COMMA_OR_END || state == State.VALUE_OR_END || state == State.KEY_OR_END;
    if (mayEnd && next == (inObject ? '}' : ']')) {
      close(next);
      return;
    }
    switch (state) {
      case ARRAY -> {
        require(next == '[', "it does not start with [; for JSON Lines, use split:lines");
        depth = 1;
        state = State.VALUE_OR_END;
      }
      case NOTHING -> require(false, "more follows the array; for JSON Lines, use split:lines");
      case COMMA_OR_END -> {
        require(next == ',', "a comma or a closing bracket is missing");
        state = inObject ? State.KEY : State.VALUE;
        if (depth > 1) {
          put(next);
        }
      }
      case KEY, KEY_OR_END -> {
        require(next == '"', "a name in quotes is missing");
        put(next);
        state = State.IN_STRING;
        afterString = State.COLON;
      }
      case COLON -> {
        require(next == ':', "a colon is missing");
        put(next);
        state = State.VALUE;
      }
      default -> value(next);
    }
  }

  private void value(byte next) {
    put(next);
    if (next == '[' || next == '{') {
      require(++depth <= MAX_DEPTH, "brackets nest more than 10,000 deep");
      objects.set(depth, next == '{');
      state = next == '{' ? State.KEY_OR_END : State.VALUE_OR_END;
    } else if (next == '"') {
      state = State.IN_STRING;
      afterString = State.COMMA_OR_END;
    } else {
      require(isOfAWord(next), "a value is missing");
      state = State.IN_WORD;
    }
  }

  private void close(byte bracket) {
    state = --depth == 0 ? State.NOTHING : State.COMMA_OR_END;
    if (depth > 0) {
      put(bracket);
      endIfElement();
    }
  }

  private void endIfElement() {
    if (depth == 1) {
      work.put((byte) '\n');
      elements++;
      length = 0;
    }
  }

  private void put(byte next) {
    work.put(next);
    if (++length > maxRecord) {
      throw new StreamException(
          "element %d is longer than %d bytes; raise max-record="
              .formatted(elements + 1, maxRecord));
    }
  }

  private static boolean isOfAWord(byte next) {
    return next > 0
        && (Character.isLetterOrDigit(next) || next == '-' || next == '+' || next == '.');
  }

  private void require(boolean holds, String otherwise) {
    if (!holds) {
      throw new StreamException("it is no JSON array: in line " + line + ", " + otherwise);
    }
  }
}
