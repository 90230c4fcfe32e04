package com.example;

import dev.sluice.api.crypto.Crypto;
import dev.sluice.crypto.bouncycastle.LightweightCrypto;
import dev.sluice.crypto.jdk.JdkCrypto;
import dev.sluice.crypto.jdk.KeccakCrypto;
import dev.sluice.protocol.iota.ddml.Bytes;
import dev.sluice.protocol.iota.ddml.Ddml;
import dev.sluice.protocol.iota.ddml.Layout;
import dev.sluice.protocol.iota.ddml.Type;

/** Describes an encrypted message once, then wraps and unwraps it. */
public final class DdmlExample {
  private DdmlExample() {}

  public static void main(String[] args) {
    var ddml = new Ddml(Crypto.of(new JdkCrypto(), new KeccakCrypto(), new LightweightCrypto()));
    Bytes key = ddml.random(32);

    record Note(Bytes nonce, String text) {}

    Layout<Note> layout =
        d -> {
          Bytes nonce = d.absorb(Type.fixed(16), Note::nonce);
          String text = d.external(key).commit().mask(Type.TEXT, Note::text);
          d.mac();
          return new Note(nonce, text);
        };
    Bytes wire = ddml.wrap(layout, new Note(ddml.random(16), "hello")).bytes(); // also ddml.sizeOf
    System.out.println(ddml.unwrap(layout, wire).message().text());
  }
}
