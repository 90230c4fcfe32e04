package dev.sluice.protocol.iota.internal.message;

import dev.sluice.protocol.iota.Branching;
import dev.sluice.protocol.iota.Identifier;
import dev.sluice.protocol.iota.Payloads;
import dev.sluice.protocol.iota.ddml.Bytes;
import java.util.List;

/** What follows a message's header. */
public sealed interface Content {
  /** The type codes, by ordinal. */
  enum Kind {
    ANNOUNCE,
    KEYLOAD,
    SEQUENCE,
    SIGNED,
    TAGGED,
    SUBSCRIBE,
    UNSUBSCRIBE
  }

  Kind kind();

  /** Opens a channel. */
  record Announce(Branching branching) implements Content {
    @Override
    public Kind kind() {
      return Kind.ANNOUNCE;
    }
  }

  /** Hands a session key to its recipients. */
  record Keyload(Bytes nonce, List<Identifier> recipients, Bytes key, List<Cutoff> cutoffs)
      implements Content {
    public static final int MAX_RECIPIENTS = 4096;

    /** One that removes nobody. */
    public Keyload(Bytes nonce, List<Identifier> recipients, Bytes key) {
      this(nonce, recipients, key, List.of());
    }

    @Override
    public Kind kind() {
      return Kind.KEYLOAD;
    }
  }

  /** Points at its sender's message with this number and link. Anyone can forge one. */
  record Sequence(long seq, Bytes link) implements Content {
    @Override
    public Kind kind() {
      return Kind.SEQUENCE;
    }
  }

  /** A Signed or a Tagged packet. */
  record Data(Payloads payloads) implements Content {
    @Override
    public Kind kind() {
      return payloads.signed() ? Kind.SIGNED : Kind.TAGGED;
    }
  }

  /** Asks to join. */
  record Subscribe(Bytes unsubscribeKey) implements Content {
    @Override
    public Kind kind() {
      return Kind.SUBSCRIBE;
    }
  }

  /** Asks to leave. */
  record Unsubscribe() implements Content {
    @Override
    public Kind kind() {
      return Kind.UNSUBSCRIBE;
    }
  }

  /**
   * Content that this reader has no key for. Nothing about it is verified.
   *
   * @param listed the recipients, of a Keyload whose parent the reader could read
   * @param branch that of such a Keyload
   */
  record Unreadable(Kind kind, List<Identifier> listed, BranchName branch) implements Content {}
}
