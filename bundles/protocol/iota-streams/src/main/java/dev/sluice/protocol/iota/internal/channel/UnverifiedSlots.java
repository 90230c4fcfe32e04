package dev.sluice.protocol.iota.internal.channel;

import dev.sluice.protocol.iota.Address;
import dev.sluice.protocol.iota.ddml.Bytes;
import dev.sluice.protocol.iota.internal.message.Content;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;

/**
 * The slots that yielded no verified message. Anyone can cause an entry, so each goes as soon as a
 * valid message fills its slot: rubbish beside a message counts for nothing.
 */
final class UnverifiedSlots {
  private static final int MAX_FLAWS = 1000;
  private static final int MAX_SEALED = 16_384;

  /** A well-formed message that this user cannot open. */
  record Sealed(Bytes id, Bytes link, Content.Kind kind) {
    boolean isPacket() {
      return kind == Content.Kind.SIGNED || kind == Content.Kind.TAGGED;
    }
  }

  final Map<Slot, String> flaws = new LinkedHashMap<>();
  final Map<Slot, Sealed> sealed = new LinkedHashMap<>();

  /** The ids at which a message may once have been. */
  final Set<Bytes> suspects = new HashSet<>();

  /** The packets that lost a collision. */
  long overtaken;

  private long forgotten;

  void flaw(Slot slot, String what) {
    if (!sealed.containsKey(slot) && flaws.size() < MAX_FLAWS) {
      flaws.putIfAbsent(slot, what);
    }
  }

  void flaw(Slot slot, Address address, String what) {
    flaw(slot, "the message at " + address + " " + what);
    if (suspects.size() < MAX_SEALED) {
      suspects.add(address.id());
    }
  }

  void seal(Slot slot, Sealed message) {
    flaws.remove(slot);
    sealed.put(slot, message);
    if (sealed.size() > MAX_SEALED) {
      Iterator<Sealed> oldest = sealed.values().iterator();
      forgotten += oldest.next().isPacket() ? 1 : 0;
      oldest.remove();
    }
  }

  /** Tells whether anything was noted for the slot. */
  boolean fill(Slot slot) {
    boolean flawed = flaws.remove(slot) != null;
    return sealed.remove(slot) != null || flawed;
  }

  long unreadable() {
    return forgotten + sealed.values().stream().filter(Sealed::isPacket).count();
  }
}
