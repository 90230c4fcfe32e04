package com.example;

import dev.sluice.api.crypto.Crypto;
import dev.sluice.codec.capnp.CapnpCodec;
import dev.sluice.crypto.bouncycastle.BouncyCastleCrypto;
import dev.sluice.crypto.jdk.JdkCrypto;
import dev.sluice.protocol.hyprstream.EphemeralKey;
import dev.sluice.protocol.hyprstream.Hyprstream;
import dev.sluice.protocol.hyprstream.Publisher;
import dev.sluice.protocol.hyprstream.StreamProxy;
import dev.sluice.transport.zeromq.ZeroMq;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;

/** Publishes a token through a proxy of its own, and prints it once it is verified. */
public final class HyprstreamExample {
  private HyprstreamExample() {}

  public static void main(String[] args) throws IOException {
    Crypto crypto = Crypto.of(new JdkCrypto(), new BouncyCastleCrypto());
    var anyPorts = Map.of("publishers", "tcp://127.0.0.1:0", "subscribers", "tcp://127.0.0.1:0");
    try (var hyprstream = new Hyprstream(new ZeroMq(), new CapnpCodec(), crypto, Path.of("keys"));
        StreamProxy proxy = hyprstream.serve(anyPorts)) {
      EphemeralKey client = hyprstream.newKey(); // its public key goes in your request,
      EphemeralKey host = hyprstream.newKey(); // and this one's in your reply

      Publisher out =
          hyprstream.publish(proxy.publishers(), host.agree(client.publicKey()), Map.of());
      out.token("hello");
      out.complete().join();

      hyprstream
          .subscribe(proxy.subscribers(), client.agree(host.publicKey()), Map.of())
          .forEachToken(System.out::print);
    }
  }
}
