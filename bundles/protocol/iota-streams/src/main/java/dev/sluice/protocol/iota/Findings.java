package dev.sluice.protocol.iota;

import java.util.ArrayList;
import java.util.List;

/**
 * What a reader has come across and could not give.
 *
 * @param damage a sentence for each place where a message is missing or does not verify
 * @param unreadable the packets that this reader has no key for, or that lie behind damage
 * @param setAside the packets of a writer that was removed before, or that lost a collision. What
 *     followed a loser's first packet may not be counted
 */
public record Findings(List<String> damage, long unreadable, long setAside) {
  /** A sentence for each kind of packet that was left out. */
  public List<String> omissions() {
    var sentences = new ArrayList<String>();
    if (unreadable > 0) {
      sentences.add(packets(unreadable) + " could not be read with these keys");
    }
    if (setAside > 0) {
      sentences.add(
          "at least " + packets(setAside) + " left out, of a removed member or after a collision");
    }
    return sentences;
  }

  private static String packets(long count) {
    return count + (count == 1 ? " packet" : " packets");
  }
}
