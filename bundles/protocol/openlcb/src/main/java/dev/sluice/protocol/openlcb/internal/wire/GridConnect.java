package dev.sluice.protocol.openlcb.internal.wire;

import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds frames in text that comes in any pieces, and skips all else. */
public final class GridConnect {
  private static final int LONGEST = 28;
  private static final Pattern FRAME =
      Pattern.compile("(?i):X([01]\\p{XDigit}{7})N((?:\\p{XDigit}{2}){0,8});");

  private final StringBuilder text = new StringBuilder();

  public List<Frame> decode(byte[] bytes, int length) {
    var frames = new ArrayList<Frame>();
    for (int i = 0; i < length; i++) {
      char next = (char) (bytes[i] & 0xFF);
      if (next == ':' || text.length() == LONGEST) {
        text.setLength(0);
      }
      text.append(next);
      if (next == ';') {
        Matcher frame = FRAME.matcher(text);
        if (frame.matches()) {
          frames.add(
              new Frame(
                  Integer.parseInt(frame.group(1), 16), HexFormat.of().parseHex(frame.group(2))));
        }
        text.setLength(0);
      }
    }
    return frames;
  }
}
