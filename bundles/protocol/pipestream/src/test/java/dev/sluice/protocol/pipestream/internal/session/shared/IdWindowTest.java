package dev.sluice.protocol.pipestream.internal.session.shared;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.protocol.pipestream.internal.wire.EntityIds;
import java.util.ArrayList;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class IdWindowTest {

  @Property(seed = "5")
  void cursorIsAlwaysTheOldestLiveIdAlsoAcrossTheWrap(
      @ForAll @IntRange(max = 30) int beforeWrap,
      @ForAll @IntRange(min = 2, max = 9) int width,
      @ForAll long seed) {
    var random = new Random(seed);
    var window = new IdWindow<String>(EntityIds.LAST - beforeWrap, width);
    var live = new ArrayList<Long>();
    for (int step = 0; step < 200; step++) {
      if (window.fits(window.next()) && (live.isEmpty() || random.nextBoolean())) {
        assertThat(window.next()).isBetween(EntityIds.FIRST, EntityIds.LAST);
        assertThat(window.isResolved(window.next())).isFalse();
        live.add(window.next());
        window.add(window.next(), "entity");
      } else {
        long id = live.remove(random.nextInt(live.size()));
        window.resolve(id);
        assertThat(window.isResolved(id)).isTrue();
      }
      assertThat(window.cursor()).isEqualTo(live.isEmpty() ? window.next() : live.get(0));
      assertThat(live).hasSizeLessThanOrEqualTo(width);
    }
    assertThat(window.cursor()).isLessThan(1000);
  }

  @Test
  void announcedCursorNeverPassesALiveEntity() {
    var window = new IdWindow<String>(1, 10);
    window.add(3, "live");
    window.follow(8);
    assertThat(window.cursor()).isEqualTo(3);
    window.follow(1);
    assertThat(window.cursor()).isEqualTo(3);
  }

  @Test
  void orderIsStrictAndCircular() {
    assertThat(EntityIds.isBefore(5, 5)).isFalse();
    assertThat(EntityIds.isBefore(EntityIds.LAST, 1)).isTrue();
    assertThat(EntityIds.isBefore(1, EntityIds.LAST)).isFalse();
  }
}
