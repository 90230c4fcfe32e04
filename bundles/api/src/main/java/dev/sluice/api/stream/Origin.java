package dev.sluice.api.stream;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;

/** Where a stream came from. It lies in attributes, which outlast a change of the stream's name. */
public final class Origin {
  /** The way to the stream's bytes through folders and archives: {@code 2026/jan.zip/a.pdf}. */
  public static final String PATH = "origin";

  /** The name of the document that a text, page or passage was taken from. */
  public static final String DOCUMENT = "document";

  /** The folder or prefix that {@link #PATH} starts from, in full. It stays in this process. */
  public static final String SOURCE = "sluice-source";

  public static final String PAGE = "page";
  public static final String PASSAGE = "passage";

  /** The number of a part in the innermost split around it, from 1. */
  public static final String PART = "part-number";

  /** Set by a source that has had a stream of this name before, to a tag for the earlier output. */
  public static final String EARLIER = "sluice-earlier";

  /**
   * A place in a document.
   *
   * @param page 0 for a whole document
   * @param passage 0 for a whole page
   */
  public record Place(long page, long passage) {}

  private Origin() {}

  /** The stream's {@link #PATH}, or else its name. It may be a peer's text. */
  public static String path(Metadata stream) {
    return stream.attributes().getOrDefault(PATH, stream.name());
  }

  /** The stream's {@link #DOCUMENT}, or else its name. */
  public static String document(Metadata stream) {
    return stream.attributes().getOrDefault(DOCUMENT, stream.name());
  }

  public static Place place(Metadata stream) {
    return new Place(number(stream, PAGE), number(stream, PASSAGE));
  }

  /** The stream's {@link #PART}, or 0 outside a split. */
  public static long part(Metadata stream) {
    return number(stream, PART);
  }

  /**
   * The origin, with what the steps made of the end of its name: {@code a.txt} from {@code
   * jan.zip/a.pdf} gives {@code jan.zip/a.pdf.txt}. A name with another stem goes below the origin.
   */
  public static String qualified(String name, String origin) {
    String file = name.substring(name.lastIndexOf('/') + 1);
    String original = origin.substring(origin.lastIndexOf('/') + 1);
    for (int stem :
        new int[] {original.length(), original.lastIndexOf('.'), original.indexOf('.', 1)}) {
      if (stem > 0 && file.startsWith(original.substring(0, stem))) {
        String ending = file.substring(stem);
        if (ending.isEmpty() && stem < original.length()) {
          break;
        }
        if (ending.isEmpty() || ending.startsWith(".") || ending.startsWith("-")) {
          return origin + ending;
        }
      }
    }
    return origin + "/" + file;
  }

  /**
   * A name as a disk or an archive has it: in UTF-8 if the bytes are that, or else in {@code
   * legacy}.
   */
  public static String decodeName(byte[] bytes, Charset legacy) {
    try {
      return UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
    } catch (CharacterCodingException e) {
      return new String(bytes, legacy);
    }
  }

  private static long number(Metadata stream, String attribute) {
    String text = stream.attributes().get(attribute);
    return text != null && text.matches("\\d{1,18}") ? Long.parseLong(text) : 0;
  }
}
