package dev.sluice.protocol.pipestream.internal.wire;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.crypto.Algorithm;
import dev.sluice.api.crypto.Crypto;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MerkleTreeTest {
  private static MessageDigest sha256() {
    return Crypto.of(new dev.sluice.crypto.jdk.JdkCrypto()).create(Algorithm.SHA_256);
  }

  @ParameterizedTest
  @CsvSource({
    "3, 1c5b25514db50d0b1e4ff4b60fe3ccf02481e63a43096706ea61219946e4fa46",
    "33, 3c60f4a8eba75f3c5346b6c977ea8d8a5388f56958efc61aeeeb2c730161043c",
    "343, 68634389c772b6e07b8c7eb0871696b76a55e92fb151b75b0cd866f23a2c2be4"
  })
  void rootsMatchTheKnownOnes(String statuses, String root) {
    var tree = new MerkleTree(Draft02Test.DIALECT, sha256());
    for (int id = statuses.length(); id > 0; id--) {
      tree.add(id, Status.of(statuses.charAt(id - 1) - '0'));
    }
    assertThat(HexFormat.of().formatHex(tree.root().array())).isEqualTo(root);
  }

  @Property(seed = "4")
  void anyIdsInAnyOrderGiveTheRootOfTheLevelByLevelConstruction(
      @ForAll @Size(min = 1, max = 60) @net.jqwik.api.constraints.UniqueElements
          List<@IntRange(min = 1, max = 64) Integer> ids) {
    var tree = new MerkleTree(Draft02Test.DIALECT, sha256());
    ids.forEach(id -> tree.add(id, Status.COMPLETE));
    List<byte[]> level =
        ids.stream()
            .sorted()
            .map(id -> sha256().digest(ByteBuffer.allocate(5).putInt(id).put((byte) 3).array()))
            .toList();
    while (level.size() > 1) {
      var above = new ArrayList<byte[]>();
      for (int i = 0; i < level.size(); i += 2) {
        above.add(
            i + 1 == level.size()
                ? level.get(i)
                : sha256()
                    .digest(
                        ByteBuffer.allocate(64).put(level.get(i)).put(level.get(i + 1)).array()));
      }
      level = above;
    }
    assertThat(tree.root().array()).isEqualTo(level.get(0));
  }
}
