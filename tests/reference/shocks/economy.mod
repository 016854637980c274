// One economy in five versions, for the smoother, the decompositions and the forecasts.
// No observable reads `slow`. The shocks are correlated, and two observables have errors.
@#ifndef version
@#define version = "plain"
@#endif
var y pie r g slow dy level pie_obs r_obs;
varexo e_g e_pie e_r e_slow;
parameters kappa rho slope;
kappa = 0.1; rho = 0.7; slope = 0.02;

@#if version == "diffuse"
@#define root = 1
@#else
@#define root = 0.8
@#endif
@#if version == "prefilter"
@#define mean = 0
@#else
@#define mean = 1
@#endif

model;
@#if version == "loglinear"
y = y(+1)^0.6*y(-1)^0.4*(r/pie(+1))^(-0.5)*g;
pie = pie(+1)^0.7*pie(-2)^0.2*y^kappa*exp(e_pie);
r = r(-1)^rho*pie^(1.5*(1 - rho))*exp(e_r);
g = g(-1)^0.6*exp(e_g);
slow = slow(-1)^0.9*y(-1)^0.3*exp(e_slow);
level = 3^0.2*level(-1)^0.8*g^0.5;
dy = 1.5*y/y(-1)*level/3;
pie_obs = 2*pie;
r_obs = 4*r;
@#else
y = 0.6*y(+1) + 0.4*y(-1) - 0.5*(r - pie(+1)) + g;
pie = 0.7*pie(+1) + 0.2*pie(-2) + kappa*y + e_pie;
r = rho*r(-1) + 1.5*(1 - rho)*pie + e_r;
g = 0.6*g(-1) + e_g;
slow = 0.9*slow(-1) + 0.3*y(-1) + 0.2 + e_slow;
level = @{root}*level(-1) + 0.5*g;
dy = y - y(-1) + level + 0.5*@{mean};
pie_obs = pie + 2*@{mean};
r_obs = r + 3*@{mean};
@#endif
end;

steady_state_model;
@#if version == "loglinear"
y = 1; pie = 1; r = 1; g = 1; slow = 1; level = 3; dy = 1.5; pie_obs = 2; r_obs = 4;
@#else
y = 0; pie = 0; r = 0; g = 0; slow = 2; level = 0;
dy = 0.5*@{mean}; pie_obs = 2*@{mean}; r_obs = 3*@{mean};
@#endif
end;

shocks;
var e_g; stderr 0.5;
var e_pie; stderr 0.3;
var e_r; stderr 0.2;
var e_slow; stderr 0.4;
corr e_g, e_r = 0.3;
corr e_pie, e_slow = -0.5;
var dy; stderr 0.2;
var pie_obs; stderr 0.1;
end;

estimated_params;
rho, beta_pdf, 0.7, 0.1;
end;

varobs dy pie_obs r_obs;

@#if version == "diffuse" || version == "prefilter"
observation_trends;
dy (slope);
end;
@#endif

estimation(datafile='observed.m', mode_compute=0, mh_replic=0, plot_priors=0, nograph
@#if version == "diffuse"
, diffuse_filter, kalman_algo=4
@#elseif version == "wide"
, lik_init=2
@#elseif version == "loglinear"
, loglinear
@#elseif version == "prefilter"
, prefilter=1
@#endif
);

shock_groups;
'Demand and policy' = e_g, e_r;
end;
shock_decomposition(parameter_set=prior_mean, nograph);

@#if version != "prefilter"
conditional_forecast_paths;
var r_obs;
periods 1:2, 3, 4;
values 2.5, (3 - 1/4), 3.1;
var dy;
periods 1 2;
values -0.5 1;
end;
conditional_forecast(parameter_set=prior_mean, controlled_varexo=(e_g, e_r), replic=2, periods=6);
@#endif

stoch_simul(order=1, irf=0, noprint, conditional_variance_decomposition=[1 4]);
