package dev.sluice.store.sqlite.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.sql.SQLException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DatabaseTest {
  @Test
  void commitAsksTheDriveToEmptyItsCache(@TempDir Path folder) throws SQLException {
    try (var database = new Database(folder.resolve("store.db"))) {
      assertThat(database.number("PRAGMA fullfsync")).isEqualTo(1);
    }
  }
}
