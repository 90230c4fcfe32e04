package com.example;

import dev.sluice.api.crypto.Crypto;
import dev.sluice.crypto.bouncycastle.LightweightCrypto;
import dev.sluice.crypto.jdk.JdkCrypto;
import dev.sluice.crypto.jdk.KeccakCrypto;
import dev.sluice.protocol.iota.Author;
import dev.sluice.protocol.iota.Branching;
import dev.sluice.protocol.iota.Iota;
import dev.sluice.protocol.iota.Payloads;
import dev.sluice.protocol.iota.Seed;
import dev.sluice.protocol.iota.Subscriber;
import dev.sluice.protocol.iota.Transport;
import dev.sluice.protocol.iota.ddml.Bytes;
import java.nio.file.Path;

/** Keeps a channel in a folder, and reads it as a subscriber. */
public final class IotaExample {
  private IotaExample() {}

  public static void main(String[] args) {
    Crypto crypto = Crypto.of(new JdkCrypto(), new KeccakCrypto(), new LightweightCrypto());
    Iota iota = new Iota(crypto).withState(Path.of("state"));
    Transport folder = iota.folder(Path.of("messages")); // or iota.store, iota.node, or your own
    Author author = iota.create(folder, Seed.generate(), Branching.MULTI_BRANCH);
    Subscriber alice = iota.subscriber(folder, Seed.generate(), author.announcement());
    author.accept(alice.subscribe());
    author.publish(Payloads.signed(Bytes.EMPTY, Bytes.utf8("hello")));
    System.out.println(alice.read().next().orElseThrow().masked().text());
  }
}
