package dev.sluice.crypto.jdk;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.crypto.Crypto;
import dev.sluice.api.crypto.Keccak;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Size;

class KeccakCryptoTest {
  @Property(seed = "1600")
  void oneBlockOfSha3AgreesWithTheJdk(@ForAll @Size(max = 135) byte[] message)
      throws NoSuchAlgorithmException {
    ByteBuffer state = ByteBuffer.allocate(200).order(ByteOrder.LITTLE_ENDIAN);
    state.put(0, message).put(message.length, (byte) 0x06);
    state.put(135, (byte) (state.get(135) | 0x80));
    var lanes = new long[25];
    state.asLongBuffer().get(lanes);

    Crypto.of(new KeccakCrypto()).create(Keccak.ALGORITHM).permute(lanes);

    state.asLongBuffer().put(lanes);
    assertThat(state.array()).startsWith(MessageDigest.getInstance("SHA3-256").digest(message));
  }
}
