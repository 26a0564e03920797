//! How many voxels the generators make, so that too many can be refused before any is made.

use crate::Form;

/// The mean number of voxels in one generator's stamps, measured at some of its sizes.
pub(super) struct Bulk {
    /// The share of that on which one can count at every size. It is less where a shape grows in steps.
    percent: u32,
    /// A size, the voxels that are not air in the smooth and in the blocky form, and the forced air.
    rows: &'static [[u32; 4]],
}

impl Bulk {
    /// A little less than the mean at a size within the generator's limits.
    pub(super) fn least(&self, size: u32, form: Form, counts_air: bool) -> u64 {
        let point = |&[size, smooth, blocky, air]: &[u32; 4]| {
            let matter = if form == Form::Smooth { smooth } else { blocky };
            (f64::from(size), f64::from(matter + if counts_air { air } else { 0 }))
        };
        let next = self.rows.partition_point(|row| row[0] < size).clamp(1, self.rows.len() - 1);
        let ((small, few), (large, many)) = (point(&self.rows[next - 1]), point(&self.rows[next]));
        // Between two rows the number grows as a power of the size.
        let mean = few * (f64::from(size) / small).powf((many / few).log(large / small));
        mean as u64 * u64::from(self.percent) / 100
    }
}

pub(super) const BROADLEAF: Bulk = Bulk {
    percent: 78,
    rows: &[
        [5, 151, 39, 0],
        [8, 260, 85, 0],
        [13, 872, 401, 0],
        [20, 2_560, 1_480, 0],
        [32, 9_180, 6_440, 0],
        [48, 29_300, 23_400, 0],
        [64, 63_500, 53_700, 0],
    ],
};

pub(super) const CONIFER: Bulk = Bulk {
    percent: 80,
    rows: &[
        [6, 159, 36, 0],
        [10, 306, 94, 0],
        [16, 674, 265, 0],
        [24, 1_370, 618, 0],
        [32, 2_850, 1_410, 0],
        [48, 7_300, 4_000, 0],
        [64, 14_200, 8_330, 0],
    ],
};

pub(super) const PALM: Bulk = Bulk {
    percent: 85,
    rows: &[
        [6, 349, 81, 0],
        [10, 535, 119, 0],
        [16, 819, 186, 0],
        [24, 1_200, 272, 0],
        [32, 1_620, 369, 0],
    ],
};

pub(super) const CACTUS: Bulk = Bulk {
    percent: 50,
    rows: &[
        [4, 110, 13, 0],
        [7, 146, 17, 0],
        [12, 333, 82, 0],
        [18, 466, 119, 0],
        [24, 970, 394, 0],
    ],
};

pub(super) const BOULDER: Bulk = Bulk {
    percent: 85,
    rows: &[
        [3, 71, 12, 0],
        [5, 176, 53, 0],
        [10, 791, 404, 0],
        [20, 4_630, 3_250, 0],
        [32, 16_300, 13_000, 0],
        [48, 51_700, 44_300, 0],
        [64, 120_000, 106_000, 0],
    ],
};

pub(super) const ANCIENT_TREE: Bulk = Bulk {
    percent: 93,
    rows: &[
        [48, 20_000, 10_300, 0],
        [80, 72_400, 46_100, 0],
        [120, 202_000, 147_000, 0],
        [180, 597_000, 477_000, 0],
        [256, 1_580_000, 1_350_000, 0],
    ],
};

pub(super) const TOWER: Bulk = Bulk {
    percent: 68,
    rows: &[
        [18, 2_300, 946, 961],
        [25, 2_780, 1_150, 924],
        [35, 4_360, 2_030, 1_990],
        [45, 5_490, 2_650, 2_720],
        [64, 7_720, 3_860, 3_900],
        [96, 11_500, 5_870, 6_200],
        [128, 15_100, 7_880, 8_310],
    ],
};

pub(super) const RUIN: Bulk = Bulk {
    percent: 80,
    rows: &[
        [23, 4_640, 2_590, 2_780],
        [30, 4_640, 2_570, 2_810],
        [38, 7_570, 4_510, 5_880],
        [46, 9_530, 5_750, 7_630],
        [62, 15_500, 10_000, 14_600],
        [78, 26_000, 17_700, 28_700],
        [94, 35_900, 24_700, 41_400],
        [96, 42_300, 29_800, 52_000],
    ],
};

pub(super) const VAULT: Bulk = Bulk {
    percent: 68,
    rows: &[
        [13, 1_580, 681, 467],
        [14, 1_610, 692, 484],
        [20, 2_850, 1_260, 1_390],
        [32, 6_810, 3_130, 6_490],
        [48, 13_300, 6_250, 16_300],
    ],
};
