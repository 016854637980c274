% Made-up numbers, with gaps at the start, in the middle and at the end.
dy = [NaN NaN 0.69 2.83 1.39 1.34 NaN 2.12 1.43 1.39 1.15 1.73 0.37 0.83 1.32 1.48]';
pie_obs = [0.98 1.82 1.91 2.09 1.73 2.19 NaN 2.22 2.22 NaN 1.88 2.04 2.41 2.11 1.57 2.56]';
r_obs = [3.17 2.91 2.65 2.86 2.58 2.9 NaN 2.8 3.77 3.4 3.35 3.27 2.62 3.28 3.01 NaN]';
