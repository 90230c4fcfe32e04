package dev.sluice.protocol.iota;

import dev.sluice.api.codec.CodecException;
import dev.sluice.protocol.iota.ddml.Bytes;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** How messages lay on the trinary Tangle before Chrysalis, for archives of that time. */
public final class LegacyTangle {
  private static final String ALPHABET = "9ABCDEFGHIJKLMNOPQRSTUVWXYZ";
  private static final int PIECE_BYTES = 1090;
  private static final int FRAGMENT_TRYTES = 2187;

  /**
   * The fields of a zero-value transaction that carry a piece of a message.
   *
   * @param index its place in the bundle, from 0 to {@code lastIndex}
   */
  public record Transaction(
      String address, String tag, int index, int lastIndex, String fragment) {}

  private LegacyTangle() {}

  /** Two trytes for each byte: first the remainder by 27, then the quotient. */
  public static String toTrytes(Bytes bytes) {
    var trytes = new StringBuilder(2 * bytes.length());
    for (byte b : bytes.toArray()) {
      trytes.append(ALPHABET.charAt((b & 0xFF) % 27)).append(ALPHABET.charAt((b & 0xFF) / 27));
    }
    return trytes.toString();
  }

  /** The reverse, which throws {@link CodecException} for trytes that stand for no bytes. */
  public static Bytes fromTrytes(String trytes) {
    if (trytes.length() % 2 != 0) {
      throw new CodecException("an odd number of trytes stands for no bytes");
    }
    var bytes = new byte[trytes.length() / 2];
    for (int i = 0; i < bytes.length; i++) {
      int low = ALPHABET.indexOf(trytes.charAt(2 * i));
      int high = ALPHABET.indexOf(trytes.charAt(2 * i + 1));
      if (low < 0 || high < 0 || low + 27 * high > 0xFF) {
        throw new CodecException("the trytes at " + 2 * i + " stand for no byte");
      }
      bytes[i] = (byte) (low + 27 * high);
    }
    return Bytes.of(bytes);
  }

  public static List<Transaction> toBundle(Address address, Bytes message) {
    int last = Math.max(0, message.length() - 1) / PIECE_BYTES;
    var bundle = new ArrayList<Transaction>();
    for (int i = 0; i <= last; i++) {
      String piece =
          toTrytes(
              message.slice(i * PIECE_BYTES, Math.min((i + 1) * PIECE_BYTES, message.length())));
      bundle.add(
          new Transaction(
              toTrytes(address.channel()) + "9",
              toTrytes(address.id()) + "999",
              i,
              last,
              piece + "9".repeat(FRAGMENT_TRYTES - piece.length())));
    }
    return List.copyOf(bundle);
  }

  /** The address that a transaction is filed under. */
  public static Address addressOf(Transaction transaction) {
    if (transaction.address().length() != 81 || transaction.tag().length() != 27) {
      throw new CodecException("an address is 81 trytes and a tag 27");
    }
    return new Address(
        fromTrytes(transaction.address().substring(0, 80)),
        fromTrytes(transaction.tag().substring(0, 24)));
  }

  /** The message of a whole bundle in any order, with zeros after it up to the end of a piece. */
  public static Bytes fromBundle(List<Transaction> bundle) {
    List<Transaction> ordered =
        bundle.stream().sorted(Comparator.comparingInt(Transaction::index)).toList();
    var pieces = new Bytes[ordered.size()];
    for (int i = 0; i < pieces.length; i++) {
      Transaction piece = ordered.get(i);
      if (piece.index() != i
          || piece.lastIndex() != pieces.length - 1
          || piece.fragment().length() != FRAGMENT_TRYTES
          || !addressOf(piece).equals(addressOf(ordered.get(0)))) {
        throw new CodecException("the transactions are not one whole bundle");
      }
      pieces[i] = fromTrytes(piece.fragment().substring(0, 2 * PIECE_BYTES));
    }
    return Bytes.concat(pieces);
  }
}
